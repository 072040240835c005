import { checkRecipe } from '../../recipe/check.js';
import type { CheckedStep } from '../../recipe/recipe.js';
import type { Draft } from '../protocol.js';

/** For a POSIX shell. */
const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function stepText({ type, ...options }: CheckedStep): string {
  const isPlain = (value: unknown): boolean =>
    typeof value !== 'object' && !/^["'\s]|\s$|\s[\w-]+=/.test(String(value));
  if (!Object.values(options).every(isPlain)) return JSON.stringify({ type, ...options });
  return [type, ...Object.entries(options).map(([key, value]) => `${key}=${value}`)].join(' ');
}

function flagWords([key, value]: [string, unknown]): string[] {
  const name = key === 'folder' ? 'output' : key.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (typeof value === 'boolean') return [`--${value ? '' : 'no-'}${name}`];
  return String(value).startsWith('-') ? [`--${name}=${value}`] : [`--${name}`, String(value)];
}

/** One command that does what the recipe does. What flags cannot say goes in as a recipe on standard input. */
export async function commandFor(draft: Draft): Promise<string> {
  const recipe = await checkRecipe(draft);
  const {
    version: _,
    mode = 'convert',
    inputs = [],
    plugins = [],
    exports = [],
    constraints = [],
    procedures = [],
    ...general
  } = recipe;
  const [{ constraints: ownConstraints = [], procedures: ownProcedures = [], ...own } = {}, ...others] = exports;
  const options = Object.entries({ ...general, ...own });
  if (others.length > 0 || options.some(([, value]) => typeof value === 'object')) {
    return `pixmill run - <<'RECIPE'\n${JSON.stringify(recipe, undefined, 2)}\nRECIPE`;
  }
  const words = [
    ...[mode, ...(inputs as string[])].map(String),
    ...options.flatMap(flagWords),
    ...(plugins as string[]).flatMap((file) => ['--plugin', file]),
    ...[...constraints, ...ownConstraints].flatMap((step) => ['-c', stepText(step)]),
    ...[...procedures, ...ownProcedures].flatMap((step) => ['-p', stepText(step)]),
  ];
  return `pixmill ${words.map(quoted).join(' ')}`;
}
