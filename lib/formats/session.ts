import type { Header } from '../engine/header.js';
import type { Failure, Job, OutputOutcome, SourceSpec } from '../engine/job.js';
import { isFailure, Session } from '../engine/session.js';
import type { Bridge } from './bridge/bridge.js';
import { pluginFormats, saverNamed } from './format.js';

const isRefused = (outcome: object): boolean => isFailure(outcome) && outcome.error.code === 'unsupported-format';

/** A session that also reads and writes the formats written in JavaScript. Their code loads when one turns up. */
export class FormatSession extends Session {
  readonly #cancellation = new AbortController();
  #bridge: Promise<Bridge> | undefined;

  override async probe(sources: readonly SourceSpec[], withExif = false): Promise<(Header | Failure)[]> {
    const headers = await super.probe(sources, withExif);
    if (pluginFormats().length === 0 && !headers.some(isRefused)) return headers;
    const bridge = await this.#openBridge();
    return Promise.all(sources.map((source, i) => bridge.probe(source, headers[i] as Header | Failure, withExif)));
  }

  override async run(job: Job): Promise<OutputOutcome[]> {
    const needsBridge = this.#bridge !== undefined || job.outputs.some(({ format }) => saverNamed(format));
    const outcomes = await (needsBridge ? (await this.#openBridge()).run(job) : super.run(job));
    if (!outcomes.every(isRefused)) return outcomes;
    // The job may have been planned by another session, so that this one has not seen its sources.
    const failure = (await this.probe(job.sources)).find(isFailure);
    return failure ? outcomes.map(() => failure) : (await this.#openBridge()).run(job);
  }

  override cancel(): void {
    this.#cancellation.abort();
    super.cancel();
  }

  #openBridge(): Promise<Bridge> {
    this.#bridge ??= import('./bridge/bridge.js').then(
      ({ Bridge }) =>
        new Bridge({
          threads: this.threads,
          maxMemory: this.maxMemory,
          signal: this.#cancellation.signal,
          probe: (sources, withExif) => super.probe(sources, withExif),
          run: (job) => super.run(job),
          place: (chunks, placement) => super.place(chunks, placement),
        }),
    );
    return this.#bridge;
  }
}
