import type { Header } from '../engine/header.js';
import type { Failure, Job, OutputOutcome, SourceSpec } from '../engine/job.js';
import { removeLeftovers } from '../engine/leftovers.js';
import { Gate } from '../formats/gate.js';
import { Child, type Death } from './child.js';
import type { ChildSettings, Scope, Task } from './messages.js';
import { foldersOf, type Staged, stage } from './staging.js';

/** Enough that the child's threads do not wait for messages. */
const SENT_PER_THREAD = 4;
const STOPPED: Death = { cause: 'stopped', timedOut: false };

export const CANCELLED: Failure = { error: { code: 'cancelled', message: 'cancelled' } };

/**
 * The engine in a child process. All work shares one, and with it one memory budget and what is prepared once. When it
 * dies, each task that it held is tried again alone in another, so that only the one at fault fails.
 */
export class IsolatedEngine {
  readonly #children: { shared?: Child; solitary?: Child } = {};
  readonly #untimed: Gate;
  /** One for each thread, since a task's time must not pass while it waits. */
  readonly #timed: Gate;
  readonly #solitude = new Gate(1);
  #isStopped = false;

  constructor(private readonly settings: ChildSettings) {
    this.#untimed = new Gate(settings.threads * SENT_PER_THREAD);
    this.#timed = new Gate(settings.threads);
  }

  async probe(scope: Scope, sources: readonly SourceSpec[], withExif: boolean): Promise<(Header | Failure)[]> {
    const outcome = await this.#inTurn(scope, () => this.#ask('shared', scope, { sources, withExif }));
    if (Array.isArray(outcome)) return outcome as (Header | Failure)[];
    const one = async (source: SourceSpec): Promise<Header | Failure> => {
      const alone = await this.#askAlone(scope, { sources: [source], withExif });
      return Array.isArray(alone) ? (alone[0] as Header | Failure) : this.#failureOf(alone, scope);
    };
    return Promise.all(sources.map(one));
  }

  /** Its outputs are left as temporary files whose names start with `stem`. */
  run(scope: Scope, job: Job, stem: string): Promise<Staged> {
    return stage(job, stem, (staged) => this.#run(scope, staged));
  }

  async #run(scope: Scope, job: Job): Promise<OutputOutcome[]> {
    const task = { job };
    let metDeath = false;
    const outcome = await this.#inTurn(scope, async () => {
      const first = await this.#ask('shared', scope, task);
      metDeath = !Array.isArray(first) && first !== STOPPED;
      if (Array.isArray(first)) return first;
      // Among others, it may only have been held up.
      return first.timedOut && this.settings.threads === 1 ? first : this.#askAlone(scope, task);
    });
    if (metDeath) await Promise.all([...foldersOf(job)].map((folder) => removeLeftovers(folder)));
    if (Array.isArray(outcome)) return outcome as OutputOutcome[];
    return job.outputs.map(() => this.#failureOf(outcome, scope));
  }

  /** What is unfinished ends with `cancelled`. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all(Object.values(this.#children).map((child) => child.kill()));
  }

  #inTurn<Value>({ timeout }: Scope, work: () => Promise<Value>): Promise<Value> {
    return (timeout === undefined ? this.#untimed : this.#timed).hold(work);
  }

  #askAlone(scope: Scope, task: Task): Promise<object[] | Death> {
    return this.#solitude.hold(() => this.#ask('solitary', scope, task));
  }

  async #ask(which: 'shared' | 'solitary', scope: Scope, task: Task): Promise<object[] | Death> {
    if (this.#isStopped) return STOPPED;
    const known = this.#children[which];
    const child = known && !known.isSpent ? known : new Child(this.settings);
    this.#children[which] = child;
    return child.ask(scope, task);
  }

  #failureOf({ cause, timedOut }: Death, { timeout }: Scope): Failure {
    if (this.#isStopped) return CANCELLED;
    if (timedOut) {
      const message = `it took more than ${timeout} seconds; raise \`timeout\``;
      return { error: { code: 'timeout', message } };
    }
    const message = `the process that worked on it died (${cause}); the file may be damaged, or too large for the memory`;
    return { error: { code: 'crashed', message } };
  }
}
