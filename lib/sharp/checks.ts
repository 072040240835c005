import { PixmillError } from '../errors/pixmill-error.js';

// sharp refuses the text "50" where a recipe takes it for a number, so its arguments have checks of their own.
// The types of the options that callers see are inferred from them.

/** Gives the value in its parsed form, or throws. `name` is what the caller knows it by. */
export type Check<Parsed, Written = Parsed> = (value: Written, name: string) => Parsed;
type AnyCheck = Check<unknown, never>;
export type Written<Of extends AnyCheck> = Parameters<Of>[0];
export type Parsed<Of extends AnyCheck> = ReturnType<Of>;

export const MOST_PIXELS_A_SIDE = 100_000_000;

export const isGiven = <Value>(value: Value): value is NonNullable<Value> => value !== undefined && value !== null;
export const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

export const refusal = (message: string): PixmillError => new PixmillError('invalid-argument', message);

export function mismatch(name: string, expected: string, value: unknown): PixmillError {
  const shown = isObject(value) ? `that ${Array.isArray(value) ? 'list' : 'object'}` : String(value);
  return refusal(`${name} must be ${expected}, not ${typeof value === 'string' ? `"${shown}"` : shown}`);
}

export function satisfying<Value>(expected: string, holds: (value: Value) => boolean): Check<Value> {
  return (value, name) => {
    if (!holds(value)) throw mismatch(name, expected, value);
    return value;
  };
}

export const boolean = satisfying<boolean>('true or false', (value) => typeof value === 'boolean');
export const text = satisfying<string>('text', (value) => typeof value === 'string' && value !== '');
export const finite = satisfying<number>('a number', Number.isFinite);

export const number = (min: number, max: number): Check<number> =>
  satisfying(`a number from ${min} to ${max}`, (value) => Number.isFinite(value) && value >= min && value <= max);

export const integer = (min: number, max: number): Check<number> =>
  satisfying(
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && value >= min && value <= max,
  );

export const oneOf = <const Choice>(choices: readonly Choice[]): Check<Choice> =>
  satisfying(`one of ${choices.join(', ')}`, (value) => choices.includes(value));

/** Takes a key of the table, and gives what it stands for. */
export function named<Table extends object>(table: Table): Check<Table[keyof Table], keyof Table> {
  const key = oneOf(Object.keys(table) as (keyof Table)[]);
  return (value, name) => table[key(value, name)];
}

/** Takes one item too. */
export function oneOrMore<Item>(item: Check<Item>): Check<Item[], Item | readonly Item[]> {
  return (value, name) => (Array.isArray(value) ? value : [value]).map((each) => item(each, name));
}

type Checks = Record<string, AnyCheck>;
type Fields<Of extends Checks, Needed extends keyof Of> = Check<
  { [Key in Needed]: Parsed<Of[Key]> } & { [Key in Exclude<keyof Of, Needed>]?: Parsed<Of[Key]> },
  { [Key in Needed]: Written<Of[Key]> } & { [Key in Exclude<keyof Of, Needed>]?: Written<Of[Key]> | undefined }
>;

/** An object of options. As in sharp, other keys are passed over, and null counts as left out. */
export function fields<Of extends Checks, Needed extends keyof Of & string = never>(
  checks: Of,
  ...needed: Needed[]
): Fields<Of, Needed> {
  const entries = Object.entries(checks);
  return (value, name) => {
    if (!isObject(value)) throw mismatch(name, 'an object of options', value);
    const parsed: Record<string, unknown> = {};
    for (const [key, check] of entries) {
      const member = (value as Record<string, unknown>)[key];
      if (isGiven(member) || needed.includes(key as Needed)) parsed[key] = check(member as never, `${name}.${key}`);
    }
    return parsed as Parsed<Fields<Of, Needed>>;
  };
}

/** For an argument that is options only when it is an object. */
export function ifObject<Result, Options>(
  check: Check<Result, Options>,
  value: unknown,
  name: string,
): Partial<Result> {
  return isObject(value) ? check(value as Options, name) : {};
}
