import { spawn } from 'node:child_process';
import path from 'node:path';
import { loadPlugins } from '../recipe/plugins.js';
import type { Opened } from '../ui/protocol.js';
import { lastRecipe, RecipeFiles } from '../ui/server/recipe-files.js';
import { UiServer } from '../ui/server/server.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';

const RECIPE_FILE = /\.(json|ya?ml|[mc]?js)$/i;
const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

async function firstRecipe(given: readonly string[], plugins: readonly string[], files: RecipeFiles): Promise<Opened> {
  const [first = '', ...rest] = given;
  const isRecipe = RECIPE_FILE.test(first);
  const { recipe, file }: Opened = isRecipe ? await files.load(first) : { recipe: await lastRecipe(plugins) };
  const inputs = isRecipe ? rest : given;
  return { recipe: inputs.length > 0 ? { ...recipe, inputs } : recipe, file };
}

export async function uiCommand(args: Arguments): Promise<number> {
  const port = Number(args.values('port').at(-1) ?? 0);
  if (!Number.isInteger(port) || port < 0 || port > 65535) throw usageError('--port takes a number up to 65535');
  const absolute = (files: readonly string[]): string[] => files.map((file) => path.resolve(file));
  const given = absolute(args.values('plugin'));
  await loadPlugins(given);
  const files = new RecipeFiles();
  const { recipe, file } = await firstRecipe(absolute(args.positionals), given, files);
  const plugins = [...new Set([...((recipe.plugins ?? []) as string[]), ...given])];

  const server = new UiServer({ recipe: { ...recipe, ...(plugins.length > 0 && { plugins }) }, file }, plugins, files);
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
