import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { packageRoot } from '../package/root.js';
import { loadAllProcedures } from '../procedures/on-demand.js';

const RESOLVE_HOOK = `data:text/javascript,${encodeURIComponent(`
  const redirects = [];
  export const initialize = (redirect) => { redirects.push(redirect); };
  export function resolve(specifier, context, next) {
    const redirect = specifier === 'pixmill' && redirects.find(({ folder }) => context.parentURL?.startsWith(folder));
    return next(redirect ? redirect.entry : specifier, context);
  }`)}`;

const started = new Map<string, Promise<void>>();

function findsThisPackage(file: string): boolean {
  try {
    const found = Module.createRequire(file).resolve('pixmill/package.json');
    return fs.realpathSync(path.dirname(found)) === fs.realpathSync(packageRoot());
  } catch {
    return false;
  }
}

/** Makes `import 'pixmill'` in the plug-in's folder mean the copy that is running, where it would mean none or another. */
function lendPackageTo(file: string): void {
  if (findsThisPackage(file)) return;
  const folder = new URL('.', pathToFileURL(file)).href;
  const entry = pathToFileURL(path.join(packageRoot(), 'dist/index.js')).href;
  Module.register(RESOLVE_HOOK, { data: { folder, entry } });
}

async function start(file: string): Promise<void> {
  await loadAllProcedures();
  lendPackageTo(file);
  const { default: register } = await import(pathToFileURL(file).href);
  if (typeof register === 'function') await register(await import('../pdb/api.js'));
}

/** Runs each module once, however often it is named. It registers as it loads, or exports a function that does. */
export async function loadPlugins(files: readonly string[]): Promise<void> {
  for (const file of files) {
    try {
      if (!fs.existsSync(file)) throw new Error('there is no such file; check the path');
      const real = fs.realpathSync(file);
      if (!started.has(real)) started.set(real, start(real));
      await started.get(real);
    } catch (error) {
      throw new PixmillError('invalid-recipe', `the plug-in ${file} did not load: ${asPixmillError(error).message}`, {
        cause: error,
      });
    }
  }
}
