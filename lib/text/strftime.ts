/** A date and time as a clock on the wall showed it. */
export interface WallTime {
  /** Its UTC members are the clock's, so that no time zone's gaps can shift them. */
  readonly clock: Date;
  readonly microsecond: number;
  /** East of UTC. Unknown for a photo that does not record it. */
  readonly offsetMinutes?: number | undefined;
}

type Formatter = (time: WallTime) => string;

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;
/** No file name is longer. */
const MOST_WIDTH = 255;
const DIRECTIVE = /%([-_0^#]*)(\d*)[EO]?(:z|[a-zA-Z%])/g;

const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(' ');

const dayOfYear = (clock: Date): number => (clock.getTime() - new Date(clock).setUTCMonth(0, 1)) / DAY_MS;
const daysSinceMonday = (clock: Date): number => (clock.getUTCDay() + 6) % 7;
const weekOfYear = (clock: Date, dayOfWeek: number): number => Math.floor((dayOfYear(clock) + 7 - dayOfWeek) / 7);
const hourOfTwelve = (clock: Date): number => clock.getUTCHours() % 12 || 12;
/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (clock: Date): Date => new Date(clock.getTime() + (3 - daysSinceMonday(clock)) * DAY_MS);

/** The value, its width, and its padding unless that is zeros. */
const NUMBERS: Readonly<Record<string, readonly [(clock: Date, time: WallTime) => number, number, ' '?]>> = {
  C: [(clock) => Math.floor(clock.getUTCFullYear() / 100), 2],
  d: [(clock) => clock.getUTCDate(), 2],
  e: [(clock) => clock.getUTCDate(), 2, ' '],
  f: [(_clock, time) => time.microsecond, 6],
  g: [(clock) => thursdayOf(clock).getUTCFullYear() % 100, 2],
  G: [(clock) => thursdayOf(clock).getUTCFullYear(), 1],
  H: [(clock) => clock.getUTCHours(), 2],
  I: [hourOfTwelve, 2],
  j: [(clock) => dayOfYear(clock) + 1, 3],
  k: [(clock) => clock.getUTCHours(), 2, ' '],
  l: [hourOfTwelve, 2, ' '],
  m: [(clock) => clock.getUTCMonth() + 1, 2],
  M: [(clock) => clock.getUTCMinutes(), 2],
  s: [(clock, time) => Math.floor((clock.getTime() - (time.offsetMinutes ?? 0) * MINUTE_MS) / 1000), 1, ' '],
  S: [(clock) => clock.getUTCSeconds(), 2],
  u: [(clock) => daysSinceMonday(clock) + 1, 1],
  U: [(clock) => weekOfYear(clock, clock.getUTCDay()), 2],
  V: [(clock) => Math.floor(dayOfYear(thursdayOf(clock)) / 7) + 1, 2],
  w: [(clock) => clock.getUTCDay(), 1],
  W: [(clock) => weekOfYear(clock, daysSinceMonday(clock)), 2],
  y: [(clock) => clock.getUTCFullYear() % 100, 2],
  Y: [(clock) => clock.getUTCFullYear(), 1],
};

function offsetText({ offsetMinutes }: WallTime, separator: string): string {
  if (offsetMinutes === undefined) return '';
  const parts = [Math.abs(offsetMinutes) / 60, Math.abs(offsetMinutes) % 60];
  return (
    (offsetMinutes < 0 ? '-' : '+') + parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(separator)
  );
}

const dayName: Formatter = ({ clock }) => DAYS[clock.getUTCDay()] ?? '';
const monthName: Formatter = ({ clock }) => MONTHS[clock.getUTCMonth()] ?? '';

const WORDS: Readonly<Record<string, Formatter>> = {
  a: (time) => dayName(time).slice(0, 3),
  A: dayName,
  b: (time) => monthName(time).slice(0, 3),
  B: monthName,
  n: () => '\n',
  p: ({ clock }) => (clock.getUTCHours() < 12 ? 'AM' : 'PM'),
  P: ({ clock }) => (clock.getUTCHours() < 12 ? 'am' : 'pm'),
  t: () => '\t',
  z: (time) => offsetText(time, ''),
  ':z': (time) => offsetText(time, ':'),
  Z: (time) => (time.offsetMinutes === undefined ? '' : `UTC${time.offsetMinutes === 0 ? '' : offsetText(time, ':')}`),
  '%': () => '%',
};

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

/** `^` asks for capitals, and `#` for the opposite of the usual case. */
function caseChange(flags: string, code: string): (text: string) => string {
  if (code === 'P' || (flags.includes('#') && 'pZ'.includes(code))) return (text) => text.toLowerCase();
  if (flags.includes('^') || (flags.includes('#') && 'aAbBh'.includes(code))) return (text) => text.toUpperCase();
  return (text) => text;
}

function compileDirective(flags: string, width: number, code: string): Formatter | undefined {
  const padFlag = flags.replaceAll(/[#^]/g, '').at(-1);
  const number = NUMBERS[code];
  if (number) {
    const [value, ownWidth, ownPadding = '0'] = number;
    const padding = padFlag === undefined ? ownPadding : padFlag === '0' ? '0' : ' ';
    const length = padFlag === '-' ? width : Math.max(width, ownWidth);
    return (time) => String(value(time.clock, time)).padStart(length, padding);
  }
  const shorthand = SHORTHANDS[code];
  const word = shorthand === undefined ? WORDS[code] : compileStrftime(shorthand);
  const changeCase = caseChange(flags, code);
  return word && ((time) => changeCase(word(time)).padStart(width, padFlag === '0' ? '0' : ' '));
}

/** The codes and flags of glibc in the C locale, and Python's `%f` and `%:z`. An unknown code stays as typed. */
export function compileStrftime(format: string): Formatter {
  const parts: (string | Formatter)[] = [];
  let end = 0;
  for (const match of format.matchAll(DIRECTIVE)) {
    const [typed, flags = '', width, code = ''] = match;
    parts.push(
      format.slice(end, match.index),
      compileDirective(flags, Math.min(Number(width), MOST_WIDTH), code) ?? typed,
    );
    end = match.index + typed.length;
  }
  parts.push(format.slice(end));
  return (time) => parts.reduce<string>((text, part) => text + (typeof part === 'string' ? part : part(time)), '');
}

/** An instant in this machine's time zone. */
export function localTime(date: Date): WallTime {
  const offsetMinutes = -date.getTimezoneOffset();
  const clock = new Date(date.getTime() + offsetMinutes * MINUTE_MS);
  return { clock, microsecond: date.getMilliseconds() * 1000, offsetMinutes };
}
