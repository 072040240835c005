import fs from 'node:fs';
import path from 'node:path';
import { defaultThreads } from '../engine/session.js';
import { checkValue, parseOptions } from '../options/check.js';
import { shownAddress } from '../queue/connection.js';
import { work } from '../queue/worker.js';
import { BATCH_OPTIONS } from '../recipe/options.js';
import { type Arguments, usageError } from './arguments.js';
import { interruptedBySignals } from './batch-command.js';
import { EXIT } from './exit-status.js';
import { kebabCase } from './flags.js';
import { plural, printable } from './terminal.js';

const OPTIONS = {
  queue: BATCH_OPTIONS.queue,
  jobs: BATCH_OPTIONS.jobs,
  maxMemory: BATCH_OPTIONS.maxMemory,
  takeover: { type: 'number', min: 1, max: 86400, default: 40, summary: '' },
} as const;

function realFolder(folder: string): string {
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return fs.realpathSync(folder);
  throw usageError(`--root ${folder}: there is no such folder; check the path`);
}

export async function workerCommand(args: Arguments): Promise<number> {
  const given = Object.entries(OPTIONS).flatMap(([key, spec]) =>
    args.values(kebabCase(key)).map((value) => [key, checkValue(spec, value, { path: `--${kebabCase(key)}` })]),
  );
  const { queue, jobs = defaultThreads(), maxMemory, takeover } = parseOptions(OPTIONS, Object.fromEntries(given));
  if (queue === undefined || args.positionals.length > 0)
    throw usageError('write "pixmill worker --queue redis://HOST:PORT"');
  await work({
    ...{ queue, threads: jobs, maxMemory, takeover },
    plugins: args.values('plugin').map((file) => path.resolve(file)),
    roots: args.values('root').map(realFolder),
    signal: interruptedBySignals().signal,
    onReady: () => console.error(`working for ${shownAddress(queue)} with ${plural(jobs, 'thread')}; Ctrl-C ends that`),
    warn: (message) => console.error(printable(`warning: ${message}`)),
  });
  return EXIT.done;
}
