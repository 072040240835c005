import { useEffect, useState } from 'preact/hooks';

export interface Requested<Value> {
  /** The last answer, which stays while the next is on its way. */
  readonly value?: Value | undefined;
  readonly error?: string;
  /** False only while the answer is to the present inputs. */
  readonly isBusy: boolean;
}

/** Asks again, after a pause, whenever `inputs` change; a request that has become stale is cancelled. */
export function useRequest<Value>(
  ask: (signal: AbortSignal) => Promise<Value | undefined>,
  inputs: readonly unknown[],
  pause = 0,
): Requested<Value> {
  const question = JSON.stringify(inputs);
  const [{ answered, ...answer }, setAnswer] = useState<Omit<Requested<Value>, 'isBusy'> & { answered?: string }>({});
  useEffect(() => {
    const abort = new AbortController();
    const settle = (next: typeof answer): void => {
      if (!abort.signal.aborted) setAnswer({ ...next, answered: question });
    };
    const timer = setTimeout(() => {
      ask(abort.signal).then(
        (value) => settle({ value }),
        (error: Error) => settle({ error: error.message }),
      );
    }, pause);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [question]);
  return { ...answer, isBusy: answered !== question };
}
