import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CLI } from './cli.js';
import { folderWith } from './files.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface Example {
  language: string;
  /** What follows the language on the fence: the example is saved under this name and not run. */
  file?: string;
  code: string;
  /** The heading above it. */
  heading: string;
}

/** The `sh`, `js`, `yaml` and `json` blocks of a page, and any block that names a file. */
export function examplesIn(page: string): Example[] {
  let heading = '';
  return [...page.matchAll(/^#+ (.+)$|^```(\w*)(?: (\S+))?\n([\s\S]*?)^```$/gm)].flatMap(
    ([, title, language, file, code]) => {
      heading = title ?? heading;
      return file || ['sh', 'js', 'yaml', 'json'].includes(language) ? [{ language, file, code, heading }] : [];
    },
  );
}

/** A folder with the example pictures, where pixmill and sharp are installed. */
export function exampleProject() {
  const folder = folderWith({ 'node_modules/.bin/pixmill': `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  fs.chmodSync(path.join(folder, 'node_modules/.bin/pixmill'), 0o755);
  fs.symlinkSync(ROOT, path.join(folder, 'node_modules/pixmill'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/sharp'), path.join(folder, 'node_modules/sharp'));
  fs.cpSync(path.join(ROOT, 'examples'), path.join(folder, 'examples'), { recursive: true });
  return folder;
}

/** Rejects unless the example ends with status 0. A recipe is run with `pixmill run`. */
export async function runExample({ language, file, code }: Example, folder: string) {
  const name = file ?? `example.${language === 'js' ? 'mjs' : language}`;
  // In a checkout "npm start --" is the command. The other npm commands build and test pixmill itself, as CI does.
  const script = language === 'sh' ? code.replaceAll(/^npm start --/gm, 'pixmill').replaceAll(/^npm .*/gm, '') : code;
  fs.writeFileSync(path.join(folder, name), script);
  if (file) return { stdout: '', stderr: '' };
  const [program, ...args] = { sh: ['bash', '-eo', 'pipefail'], js: [process.execPath] }[language] ?? [
    process.execPath,
    CLI,
    'run',
  ];
  const PATH = `${path.join(folder, 'node_modules/.bin')}:${process.env.PATH}`;
  return promisify(execFile)(program, [...args, name], { cwd: folder, env: { ...process.env, PATH } });
}
