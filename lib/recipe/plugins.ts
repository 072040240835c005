import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';

/** Runs each module, which registers its declarations as it loads. Node runs a module once however often it is named. */
export async function loadPlugins(files: readonly string[]): Promise<void> {
  for (const file of files) {
    try {
      await import(pathToFileURL(path.resolve(file)).href);
    } catch (error) {
      throw new PixmillError('invalid-recipe', `the plug-in ${file} did not load: ${asPixmillError(error).message}`, {
        cause: error,
      });
    }
  }
}
