import { spawn } from 'node:child_process';
import path from 'node:path';
import { loadRecipe } from '../recipe/load.js';
import type { Draft } from '../ui/protocol.js';
import { lastRecipe } from '../ui/server/recipe-files.js';
import { UiServer } from '../ui/server/server.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';

const RECIPE_FILE = /\.(json|ya?ml|[mc]?js)$/i;
const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

async function firstRecipe(given: readonly string[], plugins: readonly string[]): Promise<Draft> {
  const [first = '', ...rest] = given;
  if (RECIPE_FILE.test(first))
    return { ...((await loadRecipe(path.resolve(first))) as Draft), ...(rest.length > 0 && { inputs: rest }) };
  const recipe = (await lastRecipe(plugins)) ?? { exports: [{ folder: path.resolve('out') }] };
  return given.length > 0 ? { ...recipe, inputs: given } : recipe;
}

export async function uiCommand(args: Arguments): Promise<number> {
  const port = Number(args.values('port').at(-1) ?? 0);
  if (!Number.isInteger(port) || port < 0 || port > 65535) throw usageError('--port takes a number up to 65535');
  const absolute = (files: readonly string[]): string[] => files.map((file) => path.resolve(file));
  const given = absolute(args.values('plugin'));
  const recipe = await firstRecipe(absolute(args.positionals), given);
  const plugins = [...new Set([...((recipe.plugins ?? []) as string[]), ...given])];

  const server = new UiServer({ ...recipe, ...(plugins.length > 0 && { plugins }) }, plugins);
  const address = await server.listen(port);
  console.log(address);
  if (!args.has('no-open')) {
    const opener = spawn(OPENERS[process.platform] ?? 'xdg-open', [address], { stdio: 'ignore', detached: true });
    opener.on('error', () => console.error('No browser could be started; open the address yourself.')).unref();
  }
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  server.close();
  return EXIT.done;
}
