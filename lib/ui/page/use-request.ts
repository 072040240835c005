import { useEffect, useState } from 'preact/hooks';

export interface Requested<Value> {
  /** The last answer, which stays while the next is on its way. */
  readonly value?: Value | undefined;
  readonly error?: string;
  readonly isBusy: boolean;
}

/** Asks again, after a pause, whenever `inputs` change; a request that has become stale is cancelled. */
export function useRequest<Value>(
  ask: (signal: AbortSignal) => Promise<Value | undefined>,
  inputs: readonly unknown[],
  pause = 0,
): Requested<Value> {
  const [state, setState] = useState<Requested<Value>>({ isBusy: true });
  useEffect(() => {
    const abort = new AbortController();
    const settle = (next: Requested<Value>): void => {
      if (!abort.signal.aborted) setState(next);
    };
    setState((last) => ({ ...last, isBusy: true }));
    const timer = setTimeout(() => {
      ask(abort.signal).then(
        (value) => settle({ value, isBusy: false }),
        (error: Error) => settle({ error: error.message, isBusy: false }),
      );
    }, pause);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [JSON.stringify(inputs)]);
  return state;
}
