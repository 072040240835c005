import type { Context, Script } from 'node:vm';
import { PixmillError } from '../../errors/pixmill-error.js';

/** Steps of backtracking that take a fraction of a second. */
const MOST_UNWATCHED_STEPS = 1e8;
const LONGEST_UNWATCHED_TEXT = 4096;
const MOST_MILLISECONDS = 2000;
/** An expression that keeps running away must not cost seconds for each of a million names. */
const REPEAT_OFFENDER = { after: 2, milliseconds: 100 };
const TOKEN = /\\[pPu]\{[^}]*\}|\\[\s\S]|\[(?:\\[\s\S]|[^\]\\])*\]|\(\??|\{\d+,?\d*\}\??|[*+?]\??|[\s\S]/g;

function repeatsOf(token: string): [least: number, most: number] | undefined {
  if (!/^(\{\d|[*+?])/.test(token)) return undefined;
  const [, least = token[0] === '+' ? 1 : 0, comma = ',', most = token[0] === '?' ? 1 : ''] =
    /^\{(\d+)(,?)(\d*)/.exec(token) ?? [];
  return [Number(least), comma ? Number(most || Number.POSITIVE_INFINITY) : Number(least)];
}

/** An upper bound on the ways in which an expression can try to match a text of this length, from one place. */
function waysToMatch(tokens: readonly string[], length: number): number {
  const fresh = (): { branches: number; before: number; last: number } => ({ branches: 0, before: 1, last: 1 });
  const outer = [];
  let group = fresh();
  const total = (): number => group.branches + group.before * group.last;
  for (const token of tokens) {
    const repeats = repeatsOf(token);
    if (repeats) {
      const [least, most] = repeats;
      const optional = Math.min(most - least, length);
      group.last = group.last ** (least + optional) * (optional + 1);
    } else if (token === '|') {
      group = { ...fresh(), branches: total() };
    } else if (token[0] === '(') {
      outer.push(group);
      group = fresh();
    } else {
      const last = token === ')' ? total() : 1;
      if (token === ')') group = outer.pop() ?? fresh();
      group = { branches: group.branches, before: group.before * group.last, last };
    }
  }
  return total();
}

/** The longest text on which an expression cannot take long; -1 when there is none. */
function safeLengthOf(source: string): number {
  const tokens = source.match(TOKEN) ?? [];
  let length = LONGEST_UNWATCHED_TEXT;
  while (length >= 0 && !(waysToMatch(tokens, length) * (length + 1) <= MOST_UNWATCHED_STEPS))
    length = Math.ceil(length * 0.8) - 1;
  return length;
}

let watched: { readonly script: Script; readonly context: Context } | undefined;

/** A script's time limit is the only thing that interrupts V8 in a match. It costs a thread each time. */
function withinTime<Value>(timeout: number, work: () => Value): Value {
  if (!watched) {
    const vm = process.getBuiltinModule('node:vm');
    watched = { script: new vm.Script('work()'), context: vm.createContext() };
  }
  watched.context.work = work;
  return watched.script.runInContext(watched.context, { timeout });
}

/** Throws `timeout` where a match would run for ever. Matches that are sure to be quick pay nothing for that. */
export class BoundedRegExp extends RegExp {
  #safeLength: number | undefined;
  #timeouts = 0;

  override exec(text: string): RegExpExecArray | null {
    this.#safeLength ??= safeLengthOf(this.source);
    if (text.length <= this.#safeLength) return super.exec(text);
    const limit = this.#timeouts < REPEAT_OFFENDER.after ? MOST_MILLISECONDS : REPEAT_OFFENDER.milliseconds;
    try {
      return withinTime(limit, () => super.exec(text));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      this.#timeouts++;
      const cause = `a regular expression took too long on "${text}" and was stopped`;
      throw new PixmillError('timeout', `${cause}; avoid a repeat within a repeat, such as (a+)+`);
    }
  }
}
