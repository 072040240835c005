import { SAVE_OPTIONS } from '../formats/builtin-options.js';
import { MODES } from '../options/mode.js';
import type { OptionSpec, OptionSpecs } from '../options/spec.js';
import { BATCH_OPTIONS, EXPORT_OPTIONS } from '../recipe/options.js';

export interface Flag {
  readonly name: string;
  readonly short?: string;
  /** What its value is called in help; a switch has none. */
  readonly value?: string;
  readonly summary: string;
  /** Where in the recipe it goes, under `key`; absent for a flag that the command reads itself. */
  readonly scope?: 'batch' | 'export' | 'save';
  /** The group of options that has its key, such as `load`. */
  readonly group?: string;
  readonly key?: string;
  /** Given again, it adds to its values. */
  readonly isList?: boolean;
  readonly choices?: readonly string[];
}

const SPELLINGS: Readonly<Record<string, Partial<Flag>>> = {
  folder: { name: 'output', short: 'o', value: 'FOLDER' },
  format: { short: 'f', value: 'F' },
  name: { short: 'n' },
  quality: { short: 'q' },
  jobs: { short: 'j' },
  timeout: { value: 'SECONDS' },
  queue: { value: 'URL' },
};

const VALUE_NAMES: Partial<Record<OptionSpec['type'], string>> = {
  integer: 'N',
  number: 'N',
  choice: 'MODE',
  file: 'FILE',
  pattern: 'PATTERN',
  color: 'COLOR',
  list: 'A,B',
  'byte-size': 'SIZE',
};

export const kebabCase = (key: string): string => key.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** Keys that the command line gives in other ways. */
const NO_FLAGS = new Set(['mode', 'inputs', 'plugins']);

function flagsOf(specs: OptionSpecs, scope: NonNullable<Flag['scope']>, group?: string): Flag[] {
  return Object.entries(specs)
    .filter(([key]) => !NO_FLAGS.has(key))
    .flatMap(([key, spec]) =>
      spec.type === 'object'
        ? flagsOf(spec.options, scope, key)
        : {
            name: kebabCase(group ? `${group}-${key}` : key),
            ...(group && { group }),
            summary: spec.summary,
            scope,
            key,
            ...(spec.type !== 'boolean' && { value: VALUE_NAMES[spec.type] ?? 'VALUE' }),
            ...(spec.type === 'choice' && scope !== 'save' && { choices: spec.values }),
            isList: spec.type === 'list',
            ...(group ? {} : SPELLINGS[key]),
          },
    );
}

export const HELP: Flag = { name: 'help', short: 'h', summary: 'Shows this help' };
export const JSON_OUTPUT: Flag = { name: 'json', summary: 'Prints JSON, one value a line' };
export const MODE: Flag = {
  name: 'mode',
  value: 'MODE',
  choices: MODES,
  summary: "Replaces the recipe's mode, or chooses among those in Batcher's settings",
};
export const PLUGIN: Flag = { name: 'plugin', value: 'FILE', summary: 'Loads a plug-in; may repeat' };

export function workerFlags(): Flag[] {
  const { queue, jobs, maxMemory } = BATCH_OPTIONS;
  return [
    ...flagsOf({ queue, jobs, maxMemory }, 'batch'),
    { name: 'root', value: 'FOLDER', summary: 'Refuses jobs that read or write outside this folder; may repeat' },
    { name: 'takeover', value: 'SECONDS', summary: "How soon others take this worker's jobs if it dies; 40 if unset" },
    PLUGIN,
    HELP,
  ];
}

/** Recipe keys become flags by themselves, so a new option needs no change here. */
export function batchFlags(): Flag[] {
  const saveOptions: OptionSpecs = Object.assign({}, ...Object.values(SAVE_OPTIONS).toReversed());
  return [
    ...flagsOf(EXPORT_OPTIONS, 'export'),
    { name: 'fit', value: 'N|WxH', summary: 'Shrinks to fit a box; N is the longer side' },
    {
      name: 'procedure',
      short: 'p',
      value: 'STEP',
      summary: "Adds a procedure, such as 'scale width=50%'; may repeat",
    },
    {
      name: 'constraint',
      short: 'c',
      value: 'STEP',
      summary: "Adds a constraint, such as 'width min=800'; may repeat",
    },
    { name: 'inputs-from', value: 'LIST', summary: 'Reads inputs from a file, one a line; - is standard input' },
    ...flagsOf(BATCH_OPTIONS, 'batch'),
    ...flagsOf(saveOptions, 'save'),
    PLUGIN,
    { name: 'watch', summary: 'Keeps the outputs up to date as inputs arrive or change, until Ctrl-C' },
    {
      name: 'settle',
      value: 'SECONDS',
      summary: 'With --watch, how long a file must stay unchanged first; 2 if unset',
    },
    { name: 'dry-run', summary: 'Shows what would be written, and writes nothing' },
    { name: 'print-recipe', summary: 'Prints the recipe that these arguments mean, and does nothing else' },
    JSON_OUTPUT,
    { name: 'verbose', short: 'v', summary: 'Also tells the stages that made each output' },
    { name: 'list-excluded', summary: 'Also names each item that is left out or passed over, and why' },
    { name: 'quiet', summary: 'Prints only warnings and errors' },
    HELP,
  ];
}
