import { usageError } from './arguments.js';

const KEY = /^([A-Za-z][\w-]*)=/;
const QUOTED = /^(["'])(.*?)\1(?=\s+[A-Za-z][\w-]*=|\s*$)/s;
const UP_TO_NEXT_KEY = /^.*?(?=\s+[A-Za-z][\w-]*=|\s*$)/s;

/**
 * Reads `scale width=50% mode=fit`. A value runs up to the next `key=`, so patterns need no inner quotes; quotes are for
 * a value that holds such text itself, or outer spaces. A whole step may also be JSON.
 */
export function parseStep(text: string): Record<string, unknown> {
  if (text.trimStart().startsWith('{')) return parseJsonStep(text);
  const [, type = '', options = ''] = /^\s*(\S*)\s*(.*)$/s.exec(text) ?? [];
  const entries: [string, string][] = [];
  for (let rest = options; rest !== ''; rest = rest.trimStart()) {
    const key = KEY.exec(rest);
    if (!key) throw usageError(`in "${text}", "${rest}" is not an option; write each as key=value`);
    rest = rest.slice(key[0].length);
    const quoted = QUOTED.exec(rest);
    const taken = quoted?.[0] ?? UP_TO_NEXT_KEY.exec(rest)?.[0] ?? rest;
    entries.push([key[1] as string, quoted?.[2] ?? taken]);
    rest = rest.slice(taken.length);
  }
  return { ...Object.fromEntries([['type', type], ...entries]), type };
}

function parseJsonStep(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw usageError(
      `${text} is not JSON (${(error as Error).message}); mend it, or write the step as "type key=value"`,
    );
  }
}

/** The step that `--fit` stands for. */
export function parseFit(text: string): Record<string, unknown> {
  const [, width, height = width] = /^\s*([1-9]\d*)\s*(?:[x×]\s*([1-9]\d*)\s*)?$/i.exec(text) ?? [];
  if (width === undefined) throw usageError(`--fit takes a size such as 800 or 800x600, not "${text}"`);
  return { type: 'scale', mode: 'fit', width: Number(width), height: Number(height), enlarge: false };
}
