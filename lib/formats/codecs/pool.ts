import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { defaultThreads } from '../../engine/session.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { packageRoot } from '../../package/root.js';
import { Gate } from '../gate.js';
import type { CodecName } from '../packages.js';
import type { Reply, Request } from './codec.js';

/** WebAssembly memory never shrinks, so only ending a thread gives it back. */
const IDLE_MILLISECONDS = 5000;

/** A thread that answers one request at a time. It keeps the process alive only while an answer is awaited. */
export class CodecWorker {
  readonly #thread: Worker;
  #pending: { resolve(value: unknown): void; reject(error: unknown): void } | undefined;
  #idleTimer: NodeJS.Timeout | undefined;
  #hasEnded = false;

  constructor(codec: CodecName) {
    // Flags such as --input-type and --require are meant for the main thread.
    this.#thread = new Worker(path.join(packageRoot(), 'dist/codec-worker.js'), { workerData: codec, execArgv: [] });
    this.#thread.on('message', (reply: Reply) => this.#settle(reply));
    this.#thread.on('error', (error) => this.#end(error));
    this.#thread.on('exit', () => this.#end(new Error('its codec stopped')));
    this.#thread.unref();
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  ask<Value>(request: Request, transfer: ArrayBuffer[] = []): Promise<Value> {
    if (this.#hasEnded) return Promise.reject(new Error('its codec stopped'));
    return new Promise((resolve, reject) => {
      this.#thread.postMessage(request, transfer);
      this.#pending = { resolve, reject };
      this.#thread.ref();
    });
  }

  wake(): void {
    clearTimeout(this.#idleTimer);
  }

  /** Work that is still running is no longer wanted, and only ending the thread stops it. */
  rest(): void {
    const stop = (): void => this.#end(new PixmillError('cancelled', 'the work was cancelled'));
    if (this.#pending) stop();
    if (this.#hasEnded) return;
    this.#thread.postMessage({ call: 'close' } satisfies Request);
    this.#idleTimer = setTimeout(stop, IDLE_MILLISECONDS).unref();
  }

  #settle(reply: Reply): void {
    if ('value' in reply) this.#pending?.resolve(reply.value);
    else this.#pending?.reject(reply.code ? new PixmillError(reply.code, reply.message) : new Error(reply.message));
    this.#pending = undefined;
    this.#thread.unref();
  }

  #end(reason: unknown): void {
    if (!this.#hasEnded) void this.#thread.terminate();
    this.#hasEnded = true;
    this.#pending?.reject(reason);
    this.#pending = undefined;
  }
}

/** The threads of one codec, at most one for each core. All sessions share them. */
export class WorkerPool {
  readonly #gate = new Gate(defaultThreads());
  readonly #idle: CodecWorker[] = [];

  constructor(private readonly codec: CodecName) {}

  /** A worker that is the caller's own until `signal` aborts. */
  async lend(signal: AbortSignal): Promise<CodecWorker> {
    await this.#gate.enter();
    try {
      signal.throwIfAborted();
      const worker = this.#takeIdle() ?? new CodecWorker(this.codec);
      worker.wake();
      signal.addEventListener('abort', () => this.#takeBack(worker), { once: true });
      return worker;
    } catch (error) {
      this.#gate.leave();
      throw error;
    }
  }

  #takeIdle(): CodecWorker | undefined {
    const worker = this.#idle.pop();
    return worker?.hasEnded ? this.#takeIdle() : worker;
  }

  #takeBack(worker: CodecWorker): void {
    worker.rest();
    this.#idle.push(worker);
    this.#gate.leave();
  }
}
