import type { Redis } from 'ioredis';
import { PixmillError } from '../errors/pixmill-error.js';
import { packageRequire } from '../package/root.js';

const MOST_MILLISECONDS_BETWEEN_TRIES = 2000;
const KEEP_ALIVE_MILLISECONDS = 10_000;

function optional<Module>(name: string): Module {
  try {
    return packageRequire()(name);
  } catch (cause) {
    const message = 'a queue needs optional packages that are not installed; run "npm install bullmq ioredis"';
    throw new PixmillError('missing-dependency', message, { cause });
  }
}

export const bullmq = (): typeof import('bullmq') => optional('bullmq');

/** The address without its password, for messages. */
export function shownAddress(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.host || !['redis:', 'rediss:'].includes(url.protocol))
    throw new PixmillError('invalid-argument', 'queue: expected an address such as redis://127.0.0.1:6379');
  return `${url.protocol}//${url.host}${url.pathname}`;
}

/** Rejects if Redis is not there now. Once it has been, commands wait for it to come back, however long that takes. */
export async function connect(address: string, warn: (message: string) => void): Promise<Redis> {
  const shown = shownAddress(address);
  let wasReady = false;
  const redis = new (optional<typeof import('ioredis')>('ioredis').Redis)(address, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    keepAlive: KEEP_ALIVE_MILLISECONDS,
    retryStrategy: (tries) => (wasReady ? Math.min(tries * 100, MOST_MILLISECONDS_BETWEEN_TRIES) : null),
  });
  let firstError: Error | undefined;
  redis.on('error', (error) => {
    firstError ??= error;
  });
  redis.on('reconnecting', (delay: number) => {
    if (delay === MOST_MILLISECONDS_BETWEEN_TRIES / 4) warn(`${shown} does not answer; waiting for it to come back`);
  });
  try {
    await redis.connect();
  } catch (error) {
    const { message, code } = (firstError ?? error) as NodeJS.ErrnoException;
    const wayOut = 'start it with redis-server, or check the address and password';
    throw new PixmillError(
      'invalid-argument',
      `there is no way into Redis at ${shown} (${code ?? message}); ${wayOut}`,
    );
  }
  wasReady = true;
  return redis;
}
