import { parseArgs } from 'node:util';
import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';
import type { Flag } from './flags.js';

export interface Given {
  readonly flag: Flag;
  readonly value: string | boolean;
}

export class Arguments {
  constructor(
    readonly positionals: readonly string[],
    /** In the order written. */
    readonly given: readonly Given[],
  ) {}

  has(name: string): boolean {
    return this.given.findLast(({ flag }) => flag.name === name)?.value === true;
  }

  values(name: string): string[] {
    return this.given.filter(({ flag }) => flag.name === name).map(({ value }) => String(value));
  }
}

export const usageError = (message: string): PixmillError => new PixmillError('invalid-argument', message);

interface Token {
  readonly name: string;
  readonly rawName: string;
  readonly value: string | undefined;
  readonly inlineValue: boolean | undefined;
}

function givenOf({ name, rawName, value, inlineValue }: Token, flags: readonly Flag[]): Given {
  const named = flags.find((flag) => flag.name === name);
  const flag = named ?? flags.find((each) => each.value === undefined && `no-${each.name}` === name);
  if (!flag) {
    const names = flags.map((each) => `--${each.name}`);
    throw usageError(
      `unknown option ${rawName}; ${name.length > 1 ? suggest(rawName, names, '--help lists them') : '--help lists them'}`,
    );
  }
  if (flag.value === undefined) {
    if (value !== undefined && value !== 'true' && value !== 'false') throw usageError(`${rawName} takes no value`);
    return { flag, value: (flag === named) === (value !== 'false') };
  }
  const tookAFlag = !inlineValue && /^--?[a-z]/i.test(value ?? '');
  if (value === undefined || tookAFlag) throw usageError(`${rawName} needs a value: --${flag.name} ${flag.value}`);
  return { flag, value };
}

export function parseArguments(args: readonly string[], flags: readonly Flag[]): Arguments {
  const options = Object.fromEntries(
    flags.map(({ name, short, value }) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const { tokens, positionals } = parseArgs({
    args: [...args],
    options,
    strict: false,
    tokens: true,
    allowPositionals: true,
  });
  return new Arguments(
    positionals,
    tokens.flatMap((token) => (token.kind === 'option' ? [givenOf(token, flags)] : [])),
  );
}
