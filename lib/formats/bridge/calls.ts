import { setMaxListeners } from 'node:events';
import type { Failure } from '../../engine/job.js';
import { isFailure, type Session } from '../../engine/session.js';
import { asPixmillError, type ErrorCode, PixmillError } from '../../errors/pixmill-error.js';
import type { FormatDeclaration, FormatImplementation } from '../declaration.js';

/** The native session beneath the bridge. */
export interface Engine extends Pick<Session, 'threads' | 'maxMemory' | 'probe' | 'run' | 'place'> {
  readonly signal: AbortSignal;
}

/** The engine's answer, or its failure as an exception. */
export function answerOf<Answer extends object>(answer: Answer | Failure): Answer {
  if (isFailure(answer)) throw new PixmillError(answer.error.code, answer.error.message);
  return answer;
}

const implementations = new WeakMap<FormatDeclaration, FormatImplementation>();

export async function implementationOf(format: FormatDeclaration): Promise<FormatImplementation> {
  if (!format.implementation) return format;
  try {
    if (!implementations.has(format)) implementations.set(format, await format.implementation());
    return implementations.get(format) as FormatImplementation;
  } catch (error) {
    if (error instanceof PixmillError) throw error;
    const message = `the code for ${format.summary} did not load: ${asPixmillError(error).message}`;
    throw new PixmillError('missing-dependency', message, { cause: error });
  }
}

export function failureOf(thrown: unknown, fallback: ErrorCode = 'internal'): Failure {
  const { code, message } = asPixmillError(thrown, fallback);
  return { error: { code, message } };
}

export const cancelledError = (): PixmillError => new PixmillError('cancelled', 'the work was cancelled');

/** Gives `work` a signal that aborts when it ends or `outer` aborts. It does not wait for work that ignores that. */
export async function withSignal<Value>(
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  if (outer.aborted) throw cancelledError();
  const inner = new AbortController();
  let cancel = (): void => {};
  const cancelled = new Promise<never>((_, reject) => {
    cancel = () => reject(cancelledError());
  });
  setMaxListeners(0, outer);
  outer.addEventListener('abort', cancel);
  try {
    return await Promise.race([cancelled, work(inner.signal)]);
  } finally {
    outer.removeEventListener('abort', cancel);
    inner.abort();
  }
}
