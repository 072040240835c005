import { setMaxListeners } from 'node:events';
import { addon, type WantedFrame } from '../../engine/addon.js';
import type { Header } from '../../engine/header.js';
import type { Failure, Job, OutputOutcome, SourceSpec } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import type { FormatDeclaration } from '../declaration.js';
import { saverNamed } from '../format.js';
import { Gate } from '../gate.js';
import { CODEC_BYTES, estimateMemory, withinBudget } from './budget.js';
import { answerOf, type Engine, failureOf } from './calls.js';
import { Decoding, describe } from './reading.js';
import { recognise } from './recognise.js';
import { Scratch } from './scratch.js';
import { ScriptFile } from './script-file.js';
import { produce } from './writing.js';

/** The engine could not get at the bytes, so there is nothing to recognise. */
const UNREAD_CODES = new Set(['not-found', 'unreadable', 'empty', 'cancelled']);
const MOST_SHARED = 4;

/** The engine knows all these codecs as one format, and reports its stages so. */
function withCodecNames(outcome: OutputOutcome, decoder = '', encoder = ''): OutputOutcome {
  if (isFailure(outcome) || !outcome.stages) return outcome;
  const named = (text: string): string =>
    text.replace('encode script-pixels', `encode ${encoder}`).replace('script-pixels', decoder);
  const { stages, pipeline, whyNotTuned } = outcome;
  const reason = whyNotTuned && { whyNotTuned: named(whyNotTuned) };
  return { ...outcome, stages: stages.map(named), pipeline: named(pipeline), ...reason };
}

/** Runs the JavaScript formats of one session: decodes before a job, and encodes after it. */
export class Bridge {
  readonly #engine: Engine;
  /** A job holds a place for as long as its pixels are in JavaScript memory. */
  readonly #jobs: Gate;
  readonly #probes: Gate;
  readonly #formatsByPath = new Map<string, FormatDeclaration>();
  readonly #formatsByBytes = new WeakMap<Uint8Array, FormatDeclaration>();
  /** The overlays that were decoded last. */
  readonly #shared = new Map<string, Promise<SourceSpec>>();

  constructor(engine: Engine) {
    this.#engine = engine;
    setMaxListeners(0, engine.signal);
    this.#jobs = new Gate(engine.threads);
    this.#probes = new Gate(engine.threads);
  }

  /** `native` is what the engine made of the source. A job's sources are known by having been through here. */
  async probe(source: SourceSpec, native: Header | Failure, withExif: boolean): Promise<Header | Failure> {
    if (isFailure(native) && UNREAD_CODES.has(native.error.code)) return native;
    const engine = this.#engine;
    const read = async (): Promise<Header | Failure> => {
      const format = await recognise(source, isFailure(native) && native.error.code === 'unsupported-format');
      if (!format) return native;
      if (source.path === undefined) this.#formatsByBytes.set(source.bytes as Uint8Array, format);
      else this.#formatsByPath.set(source.path, format);
      return withinBudget(CODEC_BYTES, engine, () =>
        ScriptFile.with(format, source, engine.signal, (file) => describe(file, source, engine, withExif)),
      );
    };
    return this.#probes.hold(read).catch((error) => failureOf(error, 'unreadable'));
  }

  async run(job: Job): Promise<OutputOutcome[]> {
    const isDecoded = (source: SourceSpec): boolean => this.#formatOf(source) !== undefined;
    const isEncoded = (format: string): boolean => saverNamed(format) !== undefined;
    const isOurs = job.sources.some(isDecoded) || job.outputs.some(({ format }) => isEncoded(format));
    if (!isOurs) return this.#engine.run(job);
    const scratch = new Scratch();
    const decoder = job.sources.map((source) => this.#formatOf(source)).find(Boolean)?.name;
    const work = async (): Promise<OutputOutcome[]> => {
      const outcomes = await produce(await this.#decoded(job, scratch), scratch, this.#engine);
      return outcomes.map((outcome, index) => withCodecNames(outcome, decoder, job.outputs[index]?.format));
    };
    return this.#jobs
      .hold(() => withinBudget(estimateMemory(job, isDecoded, isEncoded), this.#engine, work))
      .catch((error) => job.outputs.map(() => failureOf(error)))
      .finally(() => scratch.remove());
  }

  #formatOf({ path, bytes }: SourceSpec): FormatDeclaration | undefined {
    return path === undefined ? this.#formatsByBytes.get(bytes as Uint8Array) : this.#formatsByPath.get(path);
  }

  async #decoded(job: Job, scratch: Scratch): Promise<Job> {
    const needs = job.sources.map((): WantedFrame[] => []);
    const frames = answerOf(addon().framesWantedBy(job)).sort((a, b) => a.frame - b.frame);
    for (const frame of frames) needs[frame.source]?.push(frame);
    const decoding = new Decoding(this.#engine, scratch, job.exact ?? false);
    const sources: SourceSpec[] = [];
    for (const [index, source] of job.sources.entries()) {
      sources.push(await this.#readable(source, needs[index] ?? [], decoding));
    }
    return { ...job, sources };
  }

  async #readable(source: SourceSpec, needs: readonly WantedFrame[], decoding: Decoding): Promise<SourceSpec> {
    const format = this.#formatOf(source);
    if (!format) return source;
    const decode = (): Promise<SourceSpec> =>
      ScriptFile.with(format, source, this.#engine.signal, (file) => decoding.decode(file, needs));
    if (!source.shared || source.path === undefined) return decode();

    const key = JSON.stringify([source.path, source.options, needs.map(({ frame, wanted }) => [frame, wanted])]);
    const known = await this.#shared.get(key);
    // What went through a file is gone with the job that made it.
    if (known) return known.path === undefined ? known : decode();
    const decoded = this.#shared.get(key) ?? decode();
    this.#shared.set(key, decoded);
    if (this.#shared.size > MOST_SHARED) this.#shared.delete(this.#shared.keys().next().value as string);
    return decoded;
  }
}
