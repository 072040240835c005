import path from 'node:path';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Header } from '../engine/header.js';
import type { Failure, Job, OutputOutcome, SourceSpec } from '../engine/job.js';
import { removeLeftovers } from '../engine/leftovers.js';
import { Session } from '../engine/session.js';
import { CANCELLED } from '../isolation/isolated-engine.js';
import type { Scope } from '../isolation/messages.js';
import { newScope, type RemoteSettings } from '../isolation/session.js';
import { commit, discard, foldersOf } from '../isolation/staging.js';
import { packageVersion } from '../package/root.js';
import { bullmq, connect, shownAddress } from './connection.js';
import { encodeJob, type Order, QUEUE_NAME, type Receipt } from './protocol.js';

/** Two for each thread of a hundred workers with ten cores. */
const MOST_IN_FLIGHT = 2048;
/** What is sent cannot be taken back, so a batch that is to stop at a failure sends little. */
const MOST_IN_FLIGHT_FAILING_FAST = 32;
const MOST_SENT_AT_ONCE = 256;
const MOST_JOB_BYTES = 1 << 20;
const CHECK_MILLISECONDS = 5000;

export interface QueueSettings extends RemoteSettings {
  readonly queue: string;
  readonly failFast: boolean;
}

interface Sent {
  readonly job: Job;
  readonly order: Order;
  readonly resolve: (outcomes: OutputOutcome[]) => void;
  /** Set by the first receipt. */
  committed?: Promise<void>;
}

interface Connections {
  readonly commands: Redis;
  readonly receipts: Redis;
}

/**
 * A session whose jobs run on workers. It alone knows what is outstanding, and sends that again when in doubt, so Redis
 * need keep nothing. BullMQ ignores a job that it has already, and one that runs twice is put in place once.
 */
export class QueueSession extends Session {
  readonly #scope: Scope;
  readonly #channel: string;
  readonly #version = packageVersion();
  readonly #queue: Queue<Order>;
  readonly #sent = new Map<string, Sent>();
  readonly #unsent = new Set<string>();
  /** Where a worker may have left files behind. */
  readonly #untidyFolders = new Set<string>();
  readonly #timer = setInterval(() => this.#check(), CHECK_MILLISECONDS);
  #count = 0;
  #isSending = false;
  #heardSinceCheck = false;
  #reconnectedSinceCheck = false;
  #isCancelled = false;

  /** `local` reads the headers, and runs what cannot be sent. */
  static async open(settings: QueueSettings, local: Session, warn: (message: string) => void): Promise<QueueSession> {
    bullmq();
    const commands = await connect(settings.queue, warn);
    const receipts = await connect(settings.queue, warn).catch((error) => {
      commands.disconnect();
      throw error;
    });
    const session = new QueueSession(settings, local, { commands, receipts }, warn);
    await session.#listen().catch(async (error) => {
      await session.close();
      throw error;
    });
    return session;
  }

  private constructor(
    private readonly settings: QueueSettings,
    private readonly local: Session,
    private readonly redis: Connections,
    private readonly warn: (message: string) => void,
  ) {
    super({ threads: local.threads });
    this.backlog = settings.failFast ? MOST_IN_FLIGHT_FAILING_FAST : MOST_IN_FLIGHT;
    this.#scope = newScope(settings);
    this.#channel = `${QUEUE_NAME}:${this.#scope.id}`;
    this.#queue = new (bullmq().Queue)(QUEUE_NAME, {
      connection: redis.commands,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 100 } },
    });
    this.#queue.on('error', () => {});
  }

  override probe(sources: readonly SourceSpec[], withExif = false): Promise<(Header | Failure)[]> {
    return this.local.probe(sources, withExif);
  }

  override async run(job: Job): Promise<OutputOutcome[]> {
    if (this.#isCancelled || job.outputs.some((output) => !output.path)) return this.local.run(job);
    const text = job.sources.every((source) => source.path) ? encodeJob(job) : undefined;
    if (text === undefined || text.length > MOST_JOB_BYTES) {
      this.warn('a queue carries no pixels or other large data, so items that a step gave such data are made here');
      return this.local.run(job);
    }
    const id = `${this.#scope.id}-${this.#count++}`;
    const order = {
      ...{ version: this.#version, channel: this.#channel, outputs: job.outputs.length },
      ...{ scope: this.#scope, job: text },
    };
    return new Promise((resolve) => {
      this.#sent.set(id, { job, order, resolve });
      this.#sendSoon([id]);
    });
  }

  override cancel(): void {
    this.#isCancelled = true;
    this.local.cancel();
    this.redis.receipts.disconnect();
    for (const [id, { job, resolve, committed }] of this.#sent) {
      if (committed) continue;
      this.#sent.delete(id);
      this.#distrust(job);
      resolve(job.outputs.map(() => CANCELLED));
    }
  }

  override async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#isCancelled = true;
    this.redis.receipts.disconnect();
    this.redis.commands.disconnect();
    for (const folder of this.#untidyFolders) await removeLeftovers(folder, this.#scope.id);
    await this.local.close();
    super.close();
  }

  async #listen(): Promise<void> {
    const { receipts } = this.redis;
    receipts.on('message', (_channel, text) => this.#receive(JSON.parse(text)));
    await receipts.subscribe(this.#channel);
    receipts.on('ready', () => {
      this.#reconnectedSinceCheck = true;
      receipts.subscribe(this.#channel).then(
        () => this.#sendSoon(this.#sent.keys()),
        () => {},
      );
    });
  }

  #sendSoon(ids: Iterable<string>): void {
    for (const id of ids) this.#unsent.add(id);
    if (!this.#isSending) setImmediate(() => this.#send());
    this.#isSending = true;
  }

  async #send(): Promise<void> {
    while (this.#unsent.size > 0 && !this.#isCancelled) {
      const batch = [];
      for (const id of this.#unsent) {
        this.#unsent.delete(id);
        const sent = this.#sent.get(id);
        if (sent && !sent.committed) batch.push({ name: 'job', data: sent.order, opts: { jobId: id } });
        if (batch.length === MOST_SENT_AT_ONCE) break;
      }
      await this.#queue.addBulk(batch).catch((error) => {
        if (!this.#isCancelled) this.warn(`Redis took no jobs (${error.message}); they will be sent again`);
      });
    }
    this.#isSending = false;
  }

  async #receive(receipt: Receipt): Promise<void> {
    this.#heardSinceCheck = true;
    const sent = this.#sent.get(receipt.id);
    if (!sent || sent.committed) {
      // It may be the very same receipt again.
      await sent?.committed;
      return discard((receipt.files ?? []).filter((file) => this.#isOwn(file)));
    }
    if (!this.#isOwn(receipt.stem) && receipt.files?.length) return;
    if (receipt.wasTakenOver) this.#distrust(sent.job);
    sent.committed = commit(sent.job, receipt).then((outcomes) => {
      this.#sent.delete(receipt.id);
      sent.resolve(outcomes);
    });
  }

  #isOwn(file: string): boolean {
    return path.basename(file).startsWith(this.#scope.id);
  }

  #distrust(job: Job): void {
    for (const folder of foldersOf(job)) this.#untidyFolders.add(folder);
  }

  /** A job or a receipt can be lost whenever a connection is. */
  #check(): void {
    const isSilent = !this.#heardSinceCheck && this.#sent.size > 0;
    if (isSilent || this.#reconnectedSinceCheck) this.#sendSoon(this.#sent.keys());
    this.#heardSinceCheck = this.#reconnectedSinceCheck = false;
    if (!isSilent || this.redis.commands.status !== 'ready') return;
    const wayOut = `start one with "pixmill worker --queue ${shownAddress(this.settings.queue)}"`;
    this.#queue.getWorkersCount().then(
      (count) => count === 0 && this.warn(`no worker is connected, so the batch is waiting; ${wayOut}`),
      () => {},
    );
  }
}
