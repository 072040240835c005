import { PixmillError } from '../errors/pixmill-error.js';
import { checkDeclaredOptions } from '../options/declared.js';
import type { Mode } from '../options/mode.js';
import type { OptionSpecs, ParsedOptions } from '../options/spec.js';
import { expectPlugins } from '../procedures/on-demand.js';
import { type Procedure, procedures, readsPixelsWith } from '../procedures/procedure.js';
import { type Picture, PictureHandle } from './picture.js';
import { Callees, Turn } from './turn.js';

// The public face of procedures. Built-ins see the whole document, whose shape is free to change; plug-ins see this.

/** What a plug-in's `apply` is given. */
export interface ProcedureContext {
  readonly mode: Mode;
  /** The item's name at this step, without a file's extension. */
  readonly name: string;
  /** The absolute path of the input; empty for bytes and streams. */
  readonly file: string;
  /** All visible layers as one picture. */
  readonly image: Picture;
  /** The item's layer; in a flat file, its only one. */
  readonly layer: Picture;
  /** Adds a warning to this item's results. */
  warn(message: string): void;
  /** Reports how far this item is, from 0 to 1. Awaiting it lets the progress bar, and other items, move. */
  progress(fraction: number, message?: string): Promise<void>;
}

export interface ProcedureDeclaration<Specs extends OptionSpecs = OptionSpecs, Prepared = ParsedOptions<Specs>> {
  readonly name: string;
  readonly summary: string;
  readonly options?: Specs;
  /** All, if left out. */
  readonly modes?: readonly Mode[];
  /** Needed for `readPixels`, `editPixels` and procedures that read pixels. A dry run then leaves the step out. */
  readonly readsPixels?: boolean | ((options: ParsedOptions<Specs>) => boolean);
  /** Runs once, before any file is written; what it throws stops the batch. Without it, `apply` gets the options. */
  prepare?(options: ParsedOptions<Specs>): Prepared | Promise<Prepared>;
  /** Runs for each item, and for each of its pages; what it throws fails that item. */
  apply(context: ProcedureContext, prepared: Prepared): unknown;
}

interface PreparedStep {
  readonly own: unknown;
  readonly callees: Callees;
  readonly readsPixels: boolean;
}

const PAUSE_EVERY_MILLISECONDS = 25;

function contextOf(turn: Turn): ProcedureContext {
  const { mode, naming, document, warn, progress } = turn.context;
  let pausedAt = performance.now();
  return {
    mode,
    get name() {
      return naming.name.stem;
    },
    file: document.source.path ?? '',
    image: new PictureHandle(turn, 'image'),
    layer: new PictureHandle(turn, 'current'),
    warn: (message) => warn(String(message)),
    async progress(fraction, message) {
      progress(Math.min(1, Math.max(0, fraction || 0)), message);
      if (performance.now() - pausedAt < PAUSE_EVERY_MILLISECONDS) return;
      await new Promise(setImmediate);
      pausedAt = performance.now();
    },
  };
}

function procedureOf(declaration: ProcedureDeclaration<OptionSpecs, unknown>): Procedure {
  const { name, summary, options = {}, modes, readsPixels = false } = declaration;
  return {
    ...{ name, summary, options, readsPixels, ...(modes && { modes }) },
    async prepare(values, setup): Promise<PreparedStep> {
      const own = declaration.prepare ? await declaration.prepare(values) : values;
      return { own, callees: new Callees(setup), readsPixels: readsPixelsWith(declaration, values) };
    },
    async apply(context, step: PreparedStep) {
      const turn = new Turn(context, step.callees, step.readsPixels);
      await declaration.apply(contextOf(turn), step.own);
      await turn.finish();
    },
  };
}

/** Adds a procedure to every recipe that is checked from now on. */
export function defineProcedure<
  const Name extends string,
  const Specs extends OptionSpecs = Record<never, never>,
  Prepared = ParsedOptions<Specs>,
>(declaration: ProcedureDeclaration<Specs, Prepared> & { readonly name: Name }): { name: Name; options?: Specs } {
  if (typeof declaration?.apply !== 'function')
    throw new PixmillError('invalid-argument', 'a procedure needs a name, a summary and a function named apply');
  if (/\s/.test(declaration.name))
    throw new PixmillError(
      'invalid-argument',
      `no command line could name "${declaration.name}"; use dashes for the spaces`,
    );
  checkDeclaredOptions(declaration.name, declaration.options);
  procedures.add(procedureOf(declaration as ProcedureDeclaration<OptionSpecs, unknown>), 'apply');
  expectPlugins();
  return declaration;
}
