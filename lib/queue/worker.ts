import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import os from 'node:os';
import type { Job as QueuedJob } from 'bullmq';
import type { Redis } from 'ioredis';
import type { OutputOutcome } from '../engine/job.js';
import { isFailure } from '../engine/session.js';
import { asPixmillError, type ErrorCode, PixmillError } from '../errors/pixmill-error.js';
import { Gate } from '../formats/gate.js';
import { IsolatedEngine } from '../isolation/isolated-engine.js';
import type { ChildSettings } from '../isolation/messages.js';
import { discard, stagedFiles } from '../isolation/staging.js';
import { packageVersion } from '../package/root.js';
import { checkConfined } from './confinement.js';
import { bullmq, connect } from './connection.js';
import { decodeJob, type Order, QUEUE_NAME, type Receipt } from './protocol.js';

/** One runs while the next is fetched. More would keep work from idle workers at the end of a batch. */
const HELD_PER_THREAD = 2;
const MOST_TRIES = 3;
const WAYS_OUT: Partial<Record<ErrorCode, string>> = {
  'not-found': 'unless it was just removed, mount the same storage under the same path there',
  'unsupported-format': 'give the worker the same --plugin as the sender',
};
const TEMPORARY_STEM = /^\.pixmill-[\w-]+$/;

export interface WorkerSettings extends ChildSettings {
  readonly queue: string;
  /** Real paths; none means no confinement. */
  readonly roots: readonly string[];
  /** Seconds within which others take over the jobs of this worker, should it die. */
  readonly takeover: number;
  /** Ends the worker, once the jobs that it holds are done. */
  readonly signal: AbortSignal;
  onReady(): void;
  warn(message: string): void;
}

type Result = Omit<Receipt, 'id'>;

/** The sender has read the header of each file, so what is missing here is most likely the worker's. */
function asSeenFromAfar(outcome: OutputOutcome): OutputOutcome {
  if (!isFailure(outcome)) return outcome;
  const { code, message } = outcome.error;
  const wayOut = WAYS_OUT[code];
  return wayOut
    ? { error: { code, message: `on the worker ${os.hostname()}: ${message.split(';')[0]}; ${wayOut}` } }
    : outcome;
}

class Workshop {
  readonly #version = packageVersion();
  /** Jobs that a dead worker held run one at a time, so that the one that killed it takes no other with it for good. */
  readonly #suspects = new Gate(1);

  constructor(
    private readonly settings: WorkerSettings,
    private readonly redis: Redis,
    private readonly engine: IsolatedEngine,
  ) {}

  async process(queued: QueuedJob<Order>): Promise<void> {
    const { channel, outputs } = queued.data;
    const [, listeners] = (await this.redis.pubsub('NUMSUB', channel)) as [string, number];
    if (Number(listeners) === 0) return;
    const wasTakenOver = queued.attemptsStarted > 1;
    const making = wasTakenOver ? this.#suspects.hold(() => this.#makeAgain(queued)) : this.#make(queued.data);
    const result = await making.catch((thrown): Result => {
      const { code, message } = asPixmillError(thrown);
      return { stem: '', outcomes: Array.from({ length: outputs }, () => ({ error: { code, message } })) };
    });
    const receipt: Receipt = { ...result, id: queued.id as string, wasTakenOver };
    if ((await this.redis.publish(channel, JSON.stringify(receipt))) === 0) await discard(result.files ?? []);
  }

  async #makeAgain(queued: QueuedJob<Order>): Promise<Result> {
    // BullMQ's own count includes the times that the job only waited in a worker.
    const tries = Number(queued.progress) || 1;
    if (tries >= MOST_TRIES)
      throw new PixmillError('crashed', `${tries} workers died while they worked on it; it may need more memory`);
    await queued.updateProgress(tries + 1);
    return this.#make(queued.data);
  }

  async #make({ version, scope, job: text }: Order): Promise<Result> {
    if (version !== this.#version) {
      const cause = `the worker refused it: it has pixmill ${this.#version} and the sender ${version}`;
      throw new PixmillError('refused', `${cause}; install one version on all machines`);
    }
    if (!TEMPORARY_STEM.test(scope.id)) throw new PixmillError('refused', 'the worker refused it: the job is damaged');
    const job = decodeJob(text);
    if (this.settings.roots.length > 0) await checkConfined(job, this.settings.roots);
    const stem = `${scope.id}-${randomBytes(8).toString('hex')}`;
    const { outcomes } = await this.engine.run(scope, job, stem);
    return { stem, outcomes: outcomes.map(asSeenFromAfar), files: stagedFiles(job, stem) };
  }
}

/** Runs the jobs of any sender until the signal. Pictures are opened only in a child process. */
export async function work(settings: WorkerSettings): Promise<void> {
  const { threads, maxMemory, plugins, takeover, signal, warn } = settings;
  const { Worker } = bullmq();
  const redis = await connect(settings.queue, warn);
  const engine = new IsolatedEngine({ threads, maxMemory, plugins });
  const workshop = new Workshop(settings, redis, engine);
  const worker = new Worker<Order>(QUEUE_NAME, (queued) => workshop.process(queued), {
    connection: redis,
    concurrency: threads * HELD_PER_THREAD,
    // A lock runs out, and then it takes two checks to find the job.
    lockDuration: Math.ceil((takeover * 1000) / 2),
    stalledInterval: Math.ceil((takeover * 1000) / 4),
    maxStalledCount: 1000,
    runRetryDelay: 1000,
  });
  // A lost connection has its warning, and a lost lock only means that the job runs twice.
  worker.on('error', () => {});
  await worker.waitUntilReady();
  settings.onReady();
  if (!signal.aborted) await once(signal, 'abort');
  await worker.close(redis.status !== 'ready');
  redis.disconnect();
  await engine.stop();
}
