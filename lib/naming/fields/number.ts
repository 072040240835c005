import { PixmillError } from '../../errors/pixmill-error.js';
import { parseInteger } from '../arguments.js';
import { defineField, type FieldSetup, isNumberName, NUMBER_FIELD } from '../field.js';
import type { NamedFolder } from '../subject.js';

/** Gives the number of a file, which by its place in the batch would be `proposed`. Each `scope` is counted apart. */
export type NumberChooser = (file: string, scope: readonly NamedFolder[], proposed: bigint) => bigint;

export interface CounterSetup extends FieldSetup {
  readonly choose?: NumberChooser;
}

/** No file name is longer. */
const MOST_DIGITS = 255;
const TOP_LEVEL: NamedFolder = { name: '' };

function padded(value: bigint, width: number): string {
  return value < 0n ? `-${String(-value).padStart(width - 1, '0')}` : String(value).padStart(width, '0');
}

defineField({
  name: NUMBER_FIELD,
  summary: 'A counter for each folder. The digits give its first value and its width',
  arguments: [
    {
      name: 'option',
      summary:
        '`%n` counts across folders. `%d` counts down, from the number of items if the digits are 0; `%d3` also sets the width',
      repeats: true,
    },
  ],
  examples: ['[001]', '[1, %n]', '[10, %d3]'],
  prepare(options, setup: CounterSetup) {
    if (!isNumberName(setup.name)) throw new PixmillError('invalid-argument', 'write the first number, such as [001]');
    const first = BigInt(setup.name);
    const downward = options.filter((option) => option.startsWith('%d'));
    const width = downward.reduce((last, option) => parseInteger(option.slice(2)) ?? last, setup.name.length);
    return {
      first,
      step: downward.length > 0 ? -1n : 1n,
      width: Math.min(width, MOST_DIGITS),
      acrossFolders: options.includes('%n'),
      countItems: downward.length > 0 && first === 0n ? setup.itemCounter() : undefined,
      choose: setup.choose,
      next: new WeakMap<NamedFolder, bigint>(),
    };
  },
  render({ parents, file }, { first, step, width, acrossFolders, countItems, choose, next }) {
    const folder = acrossFolders ? undefined : parents.at(-1);
    const key = folder ?? TOP_LEVEL;
    const value = next.get(key) ?? (countItems ? BigInt(countItems(acrossFolders ? 'all' : folder)) : first);
    next.set(key, value + step);
    return padded(choose?.(file, acrossFolders ? [] : parents, value) ?? value, width);
  },
});
