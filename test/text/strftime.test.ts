import { afterEach, expect, it, vi } from 'vitest';
import { compileStrftime, localTime } from '../../lib/text/strftime.js';

// The last column is what Python 3.11 gives with glibc.
const CASES = [
  ['2021-01-03T00:05:09', '%Y-%m-%d %H:%M:%S.%f', '2021-01-03 00:05:09.004200'],
  ['2021-01-03T00:05:09', '%a %A %b %B %h', 'Sun Sunday Jan January Jan'],
  ['2021-01-03T00:05:09', '%c', 'Sun Jan  3 00:05:09 2021'],
  ['2021-01-03T00:05:09', '%x %X %D %F', '01/03/21 00:05:09 01/03/21 2021-01-03'],
  ['2021-01-03T00:05:09', '%r %R %T', '12:05:09 AM 00:05 00:05:09'],
  ['2021-01-03T00:05:09', '%C %y %j %u %w', '20 21 003 7 0'],
  ['2021-01-03T00:05:09', '%e|%k|%l|%I %p %P', ' 3| 0|12|12 AM am'],
  ['2021-01-03T00:05:09', '%-d %-m %-H %_m %0e %5d %-5d', '3 1 0  1 03 00003     3'],
  ['2021-01-03T00:05:09', '%^a %^B %#b %#p %10A', 'SUN JANUARY JAN am     Sunday'],
  ['2021-01-03T00:05:09', '%G %g %V %U %W', '2020 20 53 01 00'],
  ['2021-01-03T00:05:09', '%z %Z', '-0330 UTC-03:30'],
  ['2021-01-03T00:05:09', '%%Y %q %Ey %Od %', '%Y %q 21 03 %'],
  ['2024-12-30T12:00:00', '%G %V %U %W %j %I %p', '2025 01 52 53 365 12 PM'],
  ['2024-02-29T23:59:59', '%j %a %l %P', '060 Thu 11 pm'],
];

afterEach(() => vi.unstubAllEnvs());

it.each(CASES)('formats %s as %j', (time, format, expected) => {
  expect(compileStrftime(format)({ clock: new Date(`${time}Z`), microsecond: 4200, offsetMinutes: -210 })).toBe(
    expected,
  );
});

it('leaves the zone empty where it is unknown', () => {
  expect(compileStrftime('<%z%:z%Z>')({ clock: new Date(0), microsecond: 0 })).toBe('<>');
});

it('shows an instant on the local clock', () => {
  vi.stubEnv('TZ', 'Asia/Kolkata');
  expect(compileStrftime('%F %T.%f %:z %s')(localTime(new Date(1_700_000_000_250)))).toBe(
    '2023-11-15 03:43:20.250000 +05:30 1700000000',
  );
});
