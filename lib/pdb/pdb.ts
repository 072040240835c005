import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import type { PlainOptions } from '../options/check.js';
import type { WrittenOptions } from '../options/spec.js';
import type * as builtin from '../procedures/builtin.js';
import type { FILTER_OPTIONS } from '../procedures/filters/filter.js';
import { type Procedure, procedures } from '../procedures/procedure.js';
import { type Picture, PictureHandle } from './picture.js';
import type { VipsProcedures } from './vips-procedures.generated.js';

/** What every filter takes besides its own options. */
export type FilterOptions = WrittenOptions<typeof FILTER_OPTIONS>;

/** The options of the procedures of plug-ins, by name. `pixmill stubs` writes a file that adds them here. */
// biome-ignore lint/suspicious/noEmptyInterface: declarations are merged into it
export interface PluginProcedures {}

type Declared = (typeof builtin)[keyof typeof builtin];
type BuiltinProcedures = { [Each in Declared as Each['name']]: WrittenOptions<NonNullable<Each['options']>> };
type Known = BuiltinProcedures &
  PluginProcedures & { [Name in keyof VipsProcedures]: VipsProcedures[Name] & FilterOptions };

type CamelCase<Name> = Name extends `${infer First}-${infer Rest}` ? `${First}${Capitalize<CamelCase<Rest>>}` : Name;
type ShortName<Name> = Name extends `vips:${infer Short}`
  ? Short extends keyof Known
    ? never
    : Short
  : Name extends `${string}:${string}`
    ? never
    : CamelCase<Name>;

type Call<Options> =
  Record<never, never> extends Options
    ? (picture: Picture, options?: Options) => Promise<void>
    : (picture: Picture, options: Options) => Promise<void>;

export type Pdb = { readonly [Name in keyof Known as Name | ShortName<Name>]: Call<Known[Name]> } & {
  /** Of the call that ended last; undefined before the first. */
  readonly lastStatus: 'success' | 'calling-error' | 'execution-error' | 'cancel' | undefined;
  /** Its message, if it failed. */
  readonly lastError: string | undefined;
};

const last: { -readonly [Key in 'lastStatus' | 'lastError']: Pdb[Key] } = {
  lastStatus: undefined,
  lastError: undefined,
};

function procedureNamed(key: string): Procedure | undefined {
  const dashed = key.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return (
    procedures.find(key) ??
    (key.includes(':') ? undefined : (procedures.find(dashed) ?? procedures.find(`vips:${key}`)))
  );
}

function failure(thrown: unknown): PixmillError {
  const error = asPixmillError(thrown, 'operation-failed');
  const isMisuse = error.code === 'invalid-recipe' || error.code === 'invalid-argument';
  last.lastStatus = isMisuse ? 'calling-error' : error.code === 'cancelled' ? 'cancel' : 'execution-error';
  last.lastError = error.message;
  return error;
}

function call(key: string, picture: Picture, options: PlainOptions = {}): Promise<void> {
  try {
    const { turn, target } = PictureHandle.partsOf(picture);
    return turn.queue(async () => {
      try {
        const procedure = procedureNamed(key);
        if (!procedure) throw new PixmillError('invalid-argument', procedures.describeUnknown(key));
        const spec = procedure.options?.target;
        const takesTarget = spec?.type === 'choice' && spec.values.includes(target);
        await turn.run(procedure, { ...(takesTarget && { target }), ...options });
      } catch (error) {
        throw failure(error);
      }
      Object.assign(last, { lastStatus: 'success', lastError: undefined });
    });
  } catch (error) {
    throw failure(error);
  }
}

/** What languages and tools look for on any object. `await pdb` must not call a procedure named "then". */
const PROTOCOL_KEYS = new Set(['then', 'toJSON']);

/** Every procedure as a function, for use inside a plug-in's procedure: `await pdb.gaussblur(layer, { sigma: 2 })`. */
export const pdb = new Proxy(last, {
  get(status, key) {
    if (typeof key === 'symbol' || key in status || PROTOCOL_KEYS.has(key)) return Reflect.get(status, key);
    return (picture: Picture, options?: PlainOptions) => call(key, picture, options);
  },
  has: (status, key) => key in status || (typeof key === 'string' && procedureNamed(key) !== undefined),
  set: () => false,
}) as Pdb;
