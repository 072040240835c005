import type { Mode } from '../options/mode.js';
import type { Arguments } from './arguments.js';
import { batchCommand } from './batch-command.js';
import { batchFlags, type Flag, HELP, JSON_OUTPUT, MODE, PLUGIN, workerFlags } from './flags.js';

export interface Command {
  readonly name: string;
  /** What follows the name. */
  readonly usage: string;
  readonly summary: string;
  readonly examples: readonly string[];
  flags(): readonly Flag[];
  /** Gives the exit status. All but the batch commands load their code only now, which keeps start-up short. */
  run(args: Arguments): Promise<number>;
}

const readingFlags = (): Flag[] => [JSON_OUTPUT, PLUGIN, HELP];

function batch(mode: Mode, inputs: string, summary: string, examples: string[]): Command {
  return {
    name: mode,
    usage: `${inputs} -o FOLDER [options]`,
    summary,
    examples,
    flags: batchFlags,
    run: (args) => batchCommand(mode, args),
  };
}

function listing(name: 'procedures' | 'constraints' | 'fields' | 'formats', summary: string, example: string): Command {
  const run = async (args: Arguments): Promise<number> => (await import('./list-command.js')).listCommand(name, args);
  return { name, usage: '[NAME | WORDS]', summary, examples: [example], flags: readingFlags, run };
}

export const COMMANDS: readonly Command[] = [
  batch('convert', 'INPUT...', 'Converts files, folders and globs', [
    'photos -o out -f webp --fit 1600',
    "photos -o out -p 'insert-foreground file=logo.png anchor=bottom-right margin=2%'",
    "'raw/**/*.tif' -o out -f jpg -q 85 -n 'trip-[001]' --metadata no-location --dry-run",
    '- -o - -f png < photo.jpg > photo.png',
  ]),
  batch('export-layers', 'DOCUMENT...', 'Writes the layers of documents as files', [
    'poster.xcf -o layers',
    "art -o sprites -c 'visible parents=true' --canvas image",
  ]),
  batch('edit-layers', 'DOCUMENT...', 'Changes the layers of documents and saves them', [
    "poster.psd -o out -p 'rename pattern=layer-[001]'",
  ]),
  {
    name: 'run',
    usage: 'RECIPE [INPUT...] [options]',
    summary:
      "Runs a JSON, YAML or JavaScript recipe, or Batcher's settings; inputs and options given here replace the recipe's",
    examples: ['web.yaml', 'web.yaml new-photos -o preview --dry-run'],
    flags: () => [MODE, ...batchFlags()],
    run: (args) => batchCommand(undefined, args),
  },
  {
    name: 'info',
    usage: 'FILE... [--metadata] [--json]',
    summary: 'Shows format, size, frames and layers',
    examples: ['poster.psd', 'photos --metadata --json'],
    flags: () => [
      { name: 'metadata', summary: 'Also shows the title, keywords, rating and every tag' },
      ...readingFlags(),
    ],
    run: async (args) => (await import('./info-command.js')).infoCommand(args),
  },
  listing('procedures', 'Lists what -p can do', 'scale'),
  listing('constraints', 'Lists what -c can choose by', 'matching-text'),
  listing('fields', 'Lists the fields of name patterns', 'image path'),
  listing('formats', 'Lists the formats and their save options', 'webp'),
  {
    name: 'ui',
    usage: '[INPUT... | RECIPE] [--port N] [--no-open]',
    summary: 'Opens a web page for building a batch, with names and pictures shown before it runs',
    examples: ['photos', 'web.yaml --no-open'],
    flags: () => [
      { name: 'port', value: 'N', summary: 'The port on 127.0.0.1; any free one if unset' },
      { name: 'no-open', summary: 'Prints the address without starting a browser' },
      PLUGIN,
      HELP,
    ],
    run: async (args) => (await import('./ui-command.js')).uiCommand(args),
  },
  {
    name: 'worker',
    usage: '--queue URL [--root FOLDER] [options]',
    summary: 'Runs the jobs of batches that were started with the same --queue',
    examples: ['--queue redis://127.0.0.1:6379 --root /mnt/archive'],
    flags: workerFlags,
    run: async (args) => (await import('./worker-command.js')).workerCommand(args),
  },
  {
    name: 'try-regex',
    usage: 'REGEX NAME...',
    summary: 'Shows which names a regular expression matches, and its groups',
    examples: ["'^(.+)-(\\d+)\\.jpg$' SOFA-0010.jpg notes.jpg"],
    flags: () => [
      { name: 'ignore-case', short: 'i', summary: 'Takes upper and lower case as equal' },
      JSON_OUTPUT,
      HELP,
    ],
    run: async (args) => (await import('./try-regex-command.js')).tryRegexCommand(args),
  },
  {
    name: 'completion',
    usage: 'bash | zsh | fish',
    summary: 'Prints a script that completes commands and options in a shell',
    examples: ['bash >> ~/.bashrc'],
    flags: () => [HELP],
    run: async (args) => (await import('./completion-command.js')).completionCommand(COMMANDS, args),
  },
  {
    name: 'stubs',
    usage: '[NAME...] [--plugin FILE] [-o FILE]',
    summary: 'Writes TypeScript declarations that add plug-ins, and the GEGL operations named, to pdb',
    examples: ['--plugin duotone.mjs -o pixmill-stubs.d.ts', 'gegl:oilify'],
    flags: () => [{ name: 'output', short: 'o', value: 'FILE', summary: 'Instead of standard output' }, PLUGIN, HELP],
    run: async (args) => (await import('./stubs-command.js')).stubsCommand(args),
  },
  {
    name: 'doctor',
    usage: '[--json]',
    summary: 'Shows versions, the SIMD level and which tuned paths are built',
    examples: [],
    flags: () => [JSON_OUTPUT, HELP],
    run: async (args) => (await import('./doctor-command.js')).doctorCommand(args),
  },
];
