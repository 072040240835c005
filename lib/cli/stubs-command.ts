import fs from 'node:fs/promises';
import { PixmillError } from '../errors/pixmill-error.js';
import { interfaceOf } from '../pdb/declarations.js';
import * as builtin from '../procedures/builtin.js';
import { type Procedure, procedures } from '../procedures/procedure.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';

const TITLE = '// Written by "pixmill stubs". Run that again rather than editing this file.\n';

function named(name: string): Procedure {
  const procedure = procedures.find(name);
  if (procedure) return procedure;
  throw usageError(`${procedures.describeUnknown(name)} (a plug-in goes after --plugin)`);
}

async function save(file: string, text: string): Promise<void> {
  const existing = await fs.readFile(file, 'utf8').catch(() => '');
  if (existing !== '' && !existing.startsWith(TITLE))
    throw usageError(`${file} was not written by this command; give another file`);
  await fs.writeFile(file, text).catch((error: NodeJS.ErrnoException) => {
    throw new PixmillError('write-failed', `${file} cannot be written (${error.code}); check its folder`);
  });
}

/** Declares what the package's own declarations lack: the procedures of plug-ins, and the GEGL operations named. */
export async function stubsCommand(args: Arguments): Promise<number> {
  const shipped = new Set<string>(Object.values(builtin).map(({ name }) => name));
  const wanted = new Set([...procedures.all(), ...args.positionals.map(named)]);
  const added = [...wanted].filter(({ name }) => !shipped.has(name) && !name.startsWith('vips:'));
  const text = `${TITLE}import 'pixmill';\n\ndeclare module 'pixmill' {\n${interfaceOf('PluginProcedures', added, '  ')}}\n`;
  const file = args.values('output').at(-1) ?? '-';
  if (file === '-') process.stdout.write(text);
  else await save(file, text);
  return EXIT.done;
}
