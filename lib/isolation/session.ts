import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { addon } from '../engine/addon.js';
import type { Header } from '../engine/header.js';
import type { Failure, Job, OutputOutcome, SourceSpec } from '../engine/job.js';
import { Session } from '../engine/session.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { pluginFormats } from '../formats/format.js';
import { IsolatedEngine } from './isolated-engine.js';
import type { Scope } from './messages.js';
import { commit } from './staging.js';

export interface RemoteSettings {
  readonly jobs: number | undefined;
  readonly maxPixels: number;
  readonly maxMemory: number | undefined;
  readonly timeout: number | undefined;
  readonly plugins: readonly string[] | undefined;
}

/** Its id is fit to start the names of temporary files, which then count as this process's. */
export function newScope({ maxPixels, timeout }: RemoteSettings): Scope {
  return { id: addon().temporaryPrefix() + randomBytes(6).toString('hex'), maxPixels, timeout };
}

/** A session that opens no picture in this process. */
export class IsolatedSession extends Session {
  readonly #engine: IsolatedEngine;
  readonly #scope: Scope;
  #jobs = 0;

  constructor(settings: RemoteSettings) {
    super({ threads: settings.jobs });
    const plugins = (settings.plugins ?? []).map((file) => path.resolve(file));
    const [unreachable] = plugins.length === 0 ? pluginFormats() : [];
    if (unreachable) {
      const cause = `with isolate or timeout a child process does the work, and it lacks the format "${unreachable.name}"`;
      throw new PixmillError('invalid-recipe', `${cause}; define that in a module, and name the module in plugins`);
    }
    this.#scope = newScope(settings);
    this.#engine = new IsolatedEngine({ threads: this.threads, maxMemory: settings.maxMemory, plugins });
  }

  override probe(sources: readonly SourceSpec[], withExif = false): Promise<(Header | Failure)[]> {
    return this.#engine.probe(this.#scope, sources, withExif);
  }

  override async run(job: Job): Promise<OutputOutcome[]> {
    return commit(job, await this.#engine.run(this.#scope, job, `${this.#scope.id}-${this.#jobs++}`));
  }

  override cancel(): void {
    this.#engine.stop();
  }

  override async close(): Promise<void> {
    await this.#engine.stop();
    super.close();
  }
}
