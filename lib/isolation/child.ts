import { type ChildProcess, fork } from 'node:child_process';
import path from 'node:path';
import { addon } from '../engine/addon.js';
import { packageRoot } from '../package/root.js';
import type { ChildSettings, Reply, Scope, Task } from './messages.js';

/** The process ended before it answered. */
export interface Death {
  /** A signal's name, or an exit status. */
  readonly cause: string;
  /** It was ended because this very task took too long. */
  readonly timedOut: boolean;
}

/** One child process, and the tasks that it has yet to answer. */
export class Child {
  /** Set as soon as it is of no use for more work. */
  isSpent = false;
  readonly #process: ChildProcess;
  readonly #started: Promise<void>;
  readonly #ended: Promise<string>;
  readonly #waiting = new Map<number, (answers?: object[]) => void>();
  #nextId = 0;

  constructor(settings: ChildSettings) {
    const child = fork(path.join(packageRoot(), 'dist/isolated-child.js'), [JSON.stringify(settings)], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#process = child;
    if (child.pid !== undefined) child.once('exit', addon().endWithThread(child.pid));
    this.#ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.once('exit', (status, signal) => resolve(signal ?? `exit status ${status}`));
    }).finally(() => {
      this.isSpent = true;
      for (const giveUp of this.#waiting.values()) giveUp();
    });
    this.#started = new Promise((resolve) => {
      child.on('message', (reply: Reply) =>
        reply === 'ready' ? resolve() : this.#waiting.get(reply.id)?.(reply.answers),
      );
      this.#ended.then(() => resolve());
    });
  }

  async ask(scope: Scope, task: Task): Promise<object[] | Death> {
    await this.#started;
    const id = this.#nextId++;
    let timedOut = false;
    const timeOut = (): void => {
      timedOut = true;
      this.kill();
    };
    const timer = scope.timeout === undefined ? undefined : setTimeout(timeOut, scope.timeout * 1000);
    const answers = await new Promise<object[] | undefined>((resolve) => {
      if (this.isSpent) return resolve(undefined);
      this.#waiting.set(id, resolve);
      // If that fails, the process is ending.
      this.#process.send({ id, scope, task }, () => {});
    });
    clearTimeout(timer);
    this.#waiting.delete(id);
    return answers ?? { cause: await this.#ended, timedOut };
  }

  async kill(): Promise<void> {
    this.isSpent = true;
    this.#process.kill('SIGKILL');
    await this.#ended;
  }
}
