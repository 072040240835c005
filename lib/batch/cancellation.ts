import type { Session } from '../engine/session.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { FormatSession } from '../formats/session.js';
import type { BatchSettings } from './prepare.js';

/** Lends `use` a session that `signal` cancels. Rejects with `cancelled` once all its work has ended. */
export async function withSession<Value>(
  { jobs, maxPixels, maxMemory }: BatchSettings,
  signal: AbortSignal | undefined,
  use: (session: Session) => Promise<Value>,
): Promise<Value> {
  const throwIfAborted = (): void => {
    if (signal?.aborted) throw new PixmillError('cancelled', 'the work was cancelled', { cause: signal.reason });
  };
  throwIfAborted();
  const session = new FormatSession({ threads: jobs, maxPixels, maxMemory });
  const cancel = (): void => session.cancel();
  signal?.addEventListener('abort', cancel);
  try {
    return await use(session).finally(throwIfAborted);
  } finally {
    signal?.removeEventListener('abort', cancel);
    session.close();
  }
}
