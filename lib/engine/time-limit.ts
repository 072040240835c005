import { PixmillError } from '../errors/pixmill-error.js';

/** Gives `work` a signal that aborts with `signal`, or after `seconds`. In the second case it rejects with `timeout`. */
export async function withinTime<Value>(
  seconds: number | undefined,
  signal: AbortSignal | undefined,
  work: (stop: AbortSignal | undefined) => Promise<Value>,
): Promise<Value> {
  if (seconds === undefined) return work(signal);
  const clock = new AbortController();
  const timer = setTimeout(() => clock.abort(), seconds * 1000);
  try {
    return await work(signal ? AbortSignal.any([signal, clock.signal]) : clock.signal);
  } catch (error) {
    if (!clock.signal.aborted || signal?.aborted) throw error;
    throw new PixmillError('timeout', `the timeout of ${seconds} s has passed; allow more time, or ask for less`);
  } finally {
    clearTimeout(timer);
  }
}
