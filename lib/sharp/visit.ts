import { buildJob, type OutputRequest } from '../document/job-builder.js';
import type { Header } from '../engine/header.js';
import type { Encoded, Failure, OutputOutcome, SourceSpec } from '../engine/job.js';
import { DEFAULT_MAX_PIXELS, isFailure } from '../engine/session.js';
import { withinTime } from '../engine/time-limit.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { FormatSession } from '../formats/session.js';
import type { Input } from './input-options.js';
import { Call, programOutput, type Term } from './program.js';

export const nameOf = ({ data }: Input): string => (typeof data === 'string' ? data : 'the input');

interface Waiting {
  readonly request: OutputRequest;
  readonly exact: boolean;
  readonly settle: (outcome: Promise<OutputOutcome>) => void;
}

const underWay = new WeakMap<Input, Visit>();

/**
 * The engine's work on one input. Calls that are under way together, as those of clones are, make one visit: its
 * header is read once, and their outputs go in one job, which decodes once. Nothing is kept from one visit to the next.
 */
export class Visit {
  readonly #input: Input;
  readonly #session: FormatSession;
  readonly #remembered = new Map<object, Promise<unknown>>();
  #waiting: Waiting[] = [];
  #callers = 0;

  private constructor(input: Input) {
    this.#input = input;
    this.#session = new FormatSession({ maxPixels: Math.max(input.limitInputPixels ?? 0, DEFAULT_MAX_PIXELS) });
  }

  /** A call with a time limit visits alone, since stopping it stops the whole job. */
  static async pay<Value>(
    input: Input,
    seconds: number | undefined,
    work: (visit: Visit) => Promise<Value>,
  ): Promise<Value> {
    const visit = (seconds ? undefined : underWay.get(input)) ?? new Visit(input);
    if (!seconds) underWay.set(input, visit);
    visit.#callers++;
    try {
      return await withinTime(seconds, undefined, (stop) => {
        stop?.addEventListener('abort', () => visit.#session.cancel());
        return work(visit);
      });
    } finally {
      if (--visit.#callers === 0) {
        visit.#admitNoMore();
        void visit.#session.close();
      }
    }
  }

  once<Value>(key: object, make: () => Promise<Value>): Promise<Value> {
    if (!this.#remembered.has(key)) this.#remembered.set(key, make());
    return this.#remembered.get(key) as Promise<Value>;
  }

  async probe(source: SourceSpec, name: string, withExif = false): Promise<Header> {
    const [header] = await this.#session.probe([source], withExif).finally(() => this.#admitNoMore());
    return succeeded(header as Header | Failure, name);
  }

  async produce(request: OutputRequest, exact = false): Promise<Encoded> {
    const outcome = await new Promise<OutputOutcome>((settle) => {
      if (this.#waiting.push({ request, exact, settle }) > 1) return;
      if (this.#callers > 1) setImmediate(() => this.#start());
      else this.#start();
    });
    return succeeded(outcome, nameOf(this.#input));
  }

  readonly ask = async (...terms: Term[]): Promise<number[]> => {
    const doubles = terms.map((term) => new Call('cast', { in: term, format: 'double' }));
    const { data } = await this.produce(programOutput(doubles));
    return [...new Float64Array(Uint8Array.from(data as Buffer).buffer)];
  };

  /** Once the engine has seen the input, a later call must look afresh: the file or buffer may have changed. */
  #admitNoMore(): void {
    if (underWay.get(this.#input) === this) underWay.delete(this.#input);
  }

  #start(): void {
    this.#admitNoMore();
    const waiting = this.#waiting;
    this.#waiting = [];
    const requests = waiting.map(({ request }) => request);
    const outcomes = (async () =>
      this.#session.run(buildJob(requests, { exact: waiting.some(({ exact }) => exact) })))();
    for (const [index, { settle }] of waiting.entries()) settle(outcomes.then((all) => all[index] as OutputOutcome));
  }
}

function succeeded<Outcome extends object>(outcome: Outcome | Failure, name: string): Outcome {
  if (isFailure(outcome)) throw new PixmillError(outcome.error.code, `${name}: ${outcome.error.message}`);
  return outcome;
}
