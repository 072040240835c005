import type { Session } from '../engine/session.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { FormatSession } from '../formats/session.js';
import type { BatchSettings } from './prepare/prepare.js';

async function openSession(settings: BatchSettings, warn: (message: string) => void): Promise<Session> {
  const { jobs, maxPixels, maxMemory, isolate, timeout, queue } = settings;
  const local =
    isolate || timeout !== undefined
      ? new (await import('../isolation/session.js')).IsolatedSession(settings)
      : new FormatSession({ threads: jobs, maxPixels, maxMemory });
  if (queue === undefined) return local;
  return (await import('../queue/sender.js')).QueueSession.open({ ...settings, queue }, local, warn);
}

/** Lends `use` a session that `signal` cancels. Rejects with `cancelled` once all its work has ended. */
export async function withSession<Value>(
  settings: BatchSettings,
  signal: AbortSignal | undefined,
  use: (session: Session) => Promise<Value>,
  warn: (message: string) => void = () => {},
): Promise<Value> {
  const throwIfAborted = (): void => {
    if (signal?.aborted) throw new PixmillError('cancelled', 'the work was cancelled', { cause: signal.reason });
  };
  throwIfAborted();
  const session = await openSession(settings, warn);
  const cancel = (): void => session.cancel();
  signal?.addEventListener('abort', cancel);
  try {
    throwIfAborted();
    return await use(session).finally(throwIfAborted);
  } finally {
    signal?.removeEventListener('abort', cancel);
    await session.close();
  }
}
