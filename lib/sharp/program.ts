import { operation, type Pixels, solid } from '../document/graph.js';
import type { OutputRequest } from '../document/job-builder.js';
import type { Size } from '../engine/header.js';
import type { Arguments } from '../engine/job.js';

// What the graph has no operation for is a program: libvips calls that feed one another inside one node, so that a
// picture may be float Lab or have seven bands on the way. native/formats/libvips/program.h runs it.

/** Pixels of the graph as the input of a call. The engine gives them this shape, whatever they were decoded as. */
export class Leaf {
  constructor(
    readonly pixels: Pixels,
    readonly shape: { readonly grey: boolean; readonly alpha: boolean; readonly depth: 8 | 16 },
  ) {}
}

export interface CallExtras {
  /** Instead of a picture, it gives these outputs as doubles. With a dot in front, a name is a field of the picture. */
  readonly answers?: readonly string[];
  /** Header fields to set on the result. False removes one, and `{ real }` holds what is not whole. */
  readonly fields?: Arguments;
  /** The bytes of its `output_profile`. */
  readonly profile?: Uint8Array;
}

/** In `args`, a picture is a `Term`, or a `{ matrix, width, scale, offset }`. */
export class Call {
  constructor(
    readonly name: string,
    readonly args: Arguments,
    readonly extras: CallExtras = {},
  ) {}
}

export type Term = Leaf | Call;

/** Pictures are numbered from the inputs on through the steps. */
type Program = {
  readonly inputs: readonly Leaf['shape'][];
  readonly steps: readonly ({ readonly name: string; readonly args: Arguments } & CallExtras)[];
  readonly results: readonly number[];
  /** It reads each input once, from top to bottom, so none has to be held whole. */
  readonly readsRows: boolean;
};

const ROW_CALLS = new Set(
  'copy cast colourspace icc_transform extract_band bandjoin_const bandbool gamma invert linear recomb'.split(' '),
);

const isTerm = (value: unknown): value is Term => value instanceof Leaf || value instanceof Call;

function compile(results: readonly Term[]): { inputs: Pixels[]; program: Program } {
  const leaves: Leaf[] = [];
  const calls: Call[] = [];
  const seen = new Set<Term>();
  let readsRows = true;
  const visit = (term: Term): void => {
    readsRows &&= !seen.has(term) && (term instanceof Leaf || ROW_CALLS.has(term.name));
    if (seen.has(term)) return;
    seen.add(term);
    if (term instanceof Leaf) return void leaves.push(term);
    Object.values(term.args).flat().filter(isTerm).forEach(visit);
    calls.push(term);
  };
  results.forEach(visit);

  const numbers = new Map<unknown, number>([...leaves, ...calls].map((term, index) => [term, index]));
  const plain = (value: unknown): unknown => (Array.isArray(value) ? value.map(plain) : (numbers.get(value) ?? value));
  const steps = calls.map(({ name, args, extras }) => ({
    name,
    args: Object.fromEntries(Object.entries(args).map(([key, value]) => [key, plain(value)])),
    ...extras,
  }));
  const program = { inputs: leaves.map(({ shape }) => shape), steps, results: plain(results) as number[], readsRows };
  return { inputs: leaves.map(({ pixels }) => pixels), program };
}

/** The result must be a picture that the engine can hold. */
export function programNode(result: Term, size: Size): Pixels {
  const { inputs, program } = compile([result]);
  return operation(program.readsRows ? 'row-program' : 'program', size, inputs, program);
}

export interface Saving {
  /** Such as `tiffsave`. Without one, the output is the results' samples, one after another. */
  readonly saver?: string;
  readonly args?: Arguments;
  readonly fields?: Arguments;
  readonly keepsExif?: boolean;
}

const NO_INPUT = solid({ width: 1, height: 1 }, [0, 0, 0, 255]);

/** An output that runs a program itself, so its results may be anything. */
export function programOutput(results: readonly Term[], saving: Saving = {}): OutputRequest {
  const { inputs, program } = compile(results);
  const pages = inputs.length > 0 ? inputs : [NO_INPUT];
  return { format: 'libvips', pages, options: { ...saving, program }, profile: 'keep', metadata: 'none' };
}
