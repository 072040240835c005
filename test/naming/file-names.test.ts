import { describe, expect, it } from 'vitest';
import { extensionOf, nameOf } from '../../lib/naming/extension.js';
import { sanitiseFileName, sanitiseFolderName } from '../../lib/naming/sanitise.js';
import { foldName, UniqueNames } from '../../lib/naming/unique.js';
import { seeded } from '../support/seeded.js';
import { randomText } from '../text/random-text.js';

it.each([
  ['cat', 'cat', ''],
  ['cat.v2.PNG', 'cat.v2', 'PNG'],
  ['art.XCF.gz', 'art', 'XCF.gz'],
  ['a.tar.gz', 'a.tar', 'gz'],
  ['.rc', '', 'rc'],
  ['end.', 'end.', ''],
])('splits %j into %j and %j', (full, stem, extension) => {
  expect([nameOf(full).stem, extensionOf(full)]).toEqual([stem, extension]);
});

describe('sanitising', () => {
  it.each([
    ['a<b>:"/\\|?*\n\x85c', 'abc.png'],
    ['../../up', '....up.png'],
    ['', 'Untitled.png'],
    [' . ', 'Untitled.png'],
    ['  .a', '.a.png'],
    ['con', 'con (1).png'],
    ['LPT1.a.b', 'LPT1 (1).a.b.png'],
    ['nul ', 'nul (1) .png'],
    ['console', 'console.png'],
    ['a\uD83D😀', 'a\uFFFD😀.png'],
    ['é'.repeat(200), `${'é'.repeat(120)}.png`],
    [`aa${'e\u0301'.repeat(200)}`, `aa${'e\u0301'.repeat(79)}.png`],
  ])('makes a file name (%#)', (stem, expected) => {
    expect(sanitiseFileName(stem, 'png')).toBe(expected);
  });

  it.each([
    ['..', 'Untitled'],
    ['a . .', 'a'],
    ['AUX.', 'AUX (1)'],
    ['v1.2', 'v1.2'],
  ])('makes the folder %j into %j', (name, expected) => {
    expect(sanitiseFolderName(name)).toBe(expected);
  });

  it('gives a name that is safe everywhere for any text', () => {
    const random = seeded(2);
    const pieces = [...'. /\\:\0aé😀', '\uD800', 'con', 'COM1', 'ж'.repeat(59), ' '.repeat(120), '\u0301'.repeat(130)];
    for (let round = 0; round < 3000; round++) {
      const name = sanitiseFileName(randomText(random, pieces, 6), randomText(random, pieces, 2));
      expect(name).not.toMatch(/^$|^ |[. ]$|[/\\:\p{Cc}\p{Cs}]|^(con|com1) *(\.|$)/iu);
      expect(Buffer.byteLength(`${name} (1000000)`)).toBeLessThanOrEqual(255);
    }
  });
});

describe('unique names', () => {
  it.each([
    ['Page', 'pAGE'],
    ['caf\u00E9', 'CAFE\u0301'],
    ['STRAẞE', 'strasse'],
    ['ΟΔΟΣ', 'οδοσ'],
  ])('takes %j and %j for one name', (a, b) => {
    expect(foldName(a)).toBe(foldName(b));
  });

  it('takes the first free suffix in each folder', () => {
    const names = new UniqueNames();
    expect([
      names.claim('out', 'a (1)', 'png'),
      names.claim('out', 'a', 'png'),
      names.claim('out/sub', 'a', 'png'),
      names.claim('out', 'A', 'PNG'),
      names.claim('out', 'a (2)', 'png'),
      names.claim('out', 'a (1).png', ''),
    ]).toEqual([
      { name: 'a (1).png', conflict: false },
      { name: 'a.png', conflict: false },
      { name: 'a.png', conflict: false },
      { name: 'A (2).PNG', conflict: true },
      { name: 'a (2) (1).png', conflict: true },
      { name: 'a (1).png (1)', conflict: true },
    ]);
  });

  it('avoids names that are not free, without calling that a conflict', () => {
    const names = new UniqueNames();
    const isFree = (name) => !['a.png', 'a (1).png'].includes(name);
    expect(names.claim('', 'a', 'png', isFree)).toEqual({ name: 'a (2).png', conflict: false });
    expect(names.claim('', 'a', 'png', isFree)).toEqual({ name: 'a (3).png', conflict: true });
    expect(names.claim('', 'a', 'png')).toEqual({ name: 'a.png', conflict: false });
  });

  it('tries each suffix once, however many names collide', () => {
    const names = new UniqueNames();
    let tries = 0;
    const claims = Array.from({ length: 50_000 }, () => names.claim('', 'a', 'png', () => ++tries > 0));
    expect([claims.at(-1)?.name, tries]).toEqual(['a (49999).png', 50_000]);
  });

  it('agrees with a plain search through a set', () => {
    const [random, names, taken] = [seeded(3), new UniqueNames(), new Set()];
    for (let round = 0; round < 5000; round++) {
      const [folder, stem] = [randomText(random, ['a', '/b'], 2), randomText(random, [...'aAb12', ' (1)', ' (2)'], 4)];
      let expected = `${stem}.png`;
      for (let suffix = 1; taken.has(`${folder}|${expected.toLowerCase()}`); suffix++)
        expected = `${stem} (${suffix}).png`;
      taken.add(`${folder}|${expected.toLowerCase()}`);
      expect(names.claim(folder, stem, 'png').name).toBe(expected);
    }
  });
});
