import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { decodeText } from '../text/decode.js';

const MODULE_EXTENSIONS = new Set(['.js', '.mjs', '.cjs']);

async function parseText(text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    // YAML is a superset, so it also reads JSON with a trailing comma, and its errors name the line.
    const { parse } = await import('yaml');
    return parse(text, { logLevel: 'error' });
  }
}

const standardInput = async (): Promise<Buffer> => (await import('node:stream/consumers')).buffer(process.stdin);

async function readData(file: string): Promise<unknown> {
  const { text, guessed } = decodeText(await (file === '-' ? standardInput() : fs.readFile(file)));
  if (guessed) throw new Error('it is not in a Unicode encoding, so its accents are uncertain; save it as UTF-8');
  return parseText(text);
}

async function readModule(file: string): Promise<unknown> {
  await fs.access(file);
  const { default: recipe } = await import(pathToFileURL(path.resolve(file)).href);
  if (recipe === undefined) throw new Error('it has no default export; write "export default { ... }"');
  return recipe;
}

/** What a JSON, YAML or JavaScript recipe file holds, not yet checked. */
export async function readRecipeFile(file: string): Promise<unknown> {
  try {
    return await (MODULE_EXTENSIONS.has(path.extname(file).toLowerCase()) ? readModule(file) : readData(file));
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isMissing ? 'there is no such file; check the path' : asPixmillError(error).message.trimEnd();
    throw new PixmillError('invalid-recipe', `${file}: ${cause}`, { cause: error });
  }
}
