import { PixmillError } from '../errors/pixmill-error.js';
import { checkOptions, type PlainOptions, parseOptions } from '../options/check.js';
import {
  type Procedure,
  type ProcedureContext,
  type ProcedureSetup,
  readsPixelsWith,
} from '../procedures/procedure.js';

const REMEMBERED_CALLS = 256;

interface PreparedCall {
  readonly prepared: unknown;
  readonly readsPixels: boolean;
}

/** The procedures that one step of a plug-in calls. Each is prepared once for the batch, not once for each item. */
export class Callees {
  readonly #prepared = new Map<string, Promise<PreparedCall>>();

  constructor(private readonly setup: ProcedureSetup) {}

  prepare(procedure: Procedure, written: PlainOptions): Promise<PreparedCall> {
    const specs = procedure.options ?? {};
    const checked = checkOptions(specs, written, { path: procedure.name });
    const key = `${procedure.name} ${JSON.stringify(checked)}`;
    const call = this.#prepared.get(key) ?? this.#prepareNew(procedure, parseOptions(specs, checked));
    // The least recently used goes, so that a pattern's counter survives among calls that differ for every item.
    this.#prepared.delete(key);
    this.#prepared.set(key, call);
    if (this.#prepared.size > REMEMBERED_CALLS) this.#prepared.delete(this.#prepared.keys().next().value as string);
    return call;
  }

  async #prepareNew(procedure: Procedure, options: ReturnType<typeof parseOptions>): Promise<PreparedCall> {
    const prepared = procedure.prepare ? await procedure.prepare(options, this.setup) : options;
    return { prepared, readsPixels: readsPixelsWith(procedure, options) };
  }
}

/** A promise that knows whether anybody has looked at its outcome. */
class Watched<Value> extends Promise<Value> {
  isWatched = false;

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<A = Value, B = never>(
    onValue?: ((value: Value) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isWatched = true;
    return super.then(onValue, onError);
  }
}

/** One run of a plug-in's `apply`. What it asks for happens in order, whether or not it awaits each call. */
export class Turn {
  #last: Promise<unknown> = Promise.resolve();
  #state: 'open' | 'editing' | 'over' = 'open';
  readonly #failures: { call: Watched<unknown>; error: unknown }[] = [];

  constructor(
    readonly context: ProcedureContext,
    private readonly callees: Callees,
    private readonly readsPixels: boolean,
  ) {}

  queue<Value>(action: () => Promise<Value>): Promise<Value> {
    if (this.#state === 'over')
      throw new PixmillError('invalid-argument', 'a picture can be used only until its apply is done');
    if (this.#state === 'editing')
      throw new PixmillError('invalid-argument', 'a picture cannot be used inside editPixels; do that before or after');
    const outcome = this.#last.then(action);
    const call = new Watched<Value>((resolve) => resolve(outcome));
    this.#last = Promise.prototype.then.call(call, undefined, (error) => this.#failures.push({ call, error }));
    return call;
  }

  /** A call from within would wait for the edit, and the edit perhaps for it. */
  async whileEditing(edit: () => unknown): Promise<void> {
    this.#state = 'editing';
    try {
      await edit();
    } finally {
      this.#state = 'open';
    }
  }

  checkMayReadPixels(why: string): void {
    if (!this.readsPixels) throw new Error(`${why}; add "readsPixels: true" to its declaration`);
  }

  async run(procedure: Procedure, options: PlainOptions): Promise<void> {
    const { mode } = this.context;
    if (procedure.modes && !procedure.modes.includes(mode))
      throw new Error(`${procedure.name} does not work in ${mode}`);
    const { prepared, readsPixels } = await this.callees.prepare(procedure, options);
    if (readsPixels) this.checkMayReadPixels(`it calls ${procedure.name}, which reads pixels`);
    await procedure.apply(this.context, prepared);
  }

  /** Waits for every call, and throws the first failure that the plug-in had no chance to handle. */
  async finish(): Promise<void> {
    for (let awaited: unknown; awaited !== this.#last; await awaited) awaited = this.#last;
    this.#state = 'over';
    const unhandled = this.#failures.find(({ call }) => !call.isWatched);
    if (unhandled) throw unhandled.error;
  }
}
