import { asPixmillError } from '../errors/pixmill-error.js';
import { compileDecoder, type NameDecoder } from '../text/name-decoder.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';
import { columns, printable } from './terminal.js';

function decoderOf(source: string, ignoreCase: boolean): NameDecoder {
  try {
    return compileDecoder(source, ignoreCase);
  } catch (error) {
    throw usageError(asPixmillError(error).message);
  }
}

export function tryRegexCommand(args: Arguments): number {
  const [source, ...names] = args.positionals;
  if (source === undefined || names.length === 0) throw usageError('write "pixmill try-regex REGEX NAME..."');
  const decoder = decoderOf(source, args.has('ignore-case'));
  const trials = names.map((name) => ({ name, groups: decoder.decode(name)?.groups }));
  if (args.has('json')) {
    for (const { name, groups } of trials)
      console.log(JSON.stringify({ name, matches: !!groups, groups: Object.fromEntries(groups ?? []) }));
  } else {
    const shown = (groups: Map<string, string>): string =>
      [...groups].map(([key, value]) => `{$${key}}=${JSON.stringify(value)}`).join('  ');
    console.log(columns(trials.map(({ name, groups }) => [name, groups ? shown(groups) : 'no match'].map(printable))));
  }
  return trials.every(({ groups }) => groups) ? EXIT.done : EXIT.itemFailed;
}
