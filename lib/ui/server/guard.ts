import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Why a request is not from our own page, if it is not. The server reads and writes files with the user's rights. */
export function refusalOf({ headers, url = '', socket }: IncomingMessage, token: string): string | undefined {
  // Another name for this address is how a web site would get round the same-origin rule.
  const hosts = ['127.0.0.1', 'localhost'].map((name) => `${name}:${socket.localPort}`);
  if (!hosts.includes(headers.host ?? '')) return 'this Host is not served';
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) return 'this Origin is not served';
  const given = Buffer.from(new URLSearchParams(url.split('?')[1]).get('token') ?? '');
  const isOurs = given.length === token.length && timingSafeEqual(given, Buffer.from(token));
  return isOurs ? undefined : 'the token is missing or wrong; use the address that "pixmill ui" printed';
}

export const SECURITY_HEADERS = {
  'Content-Security-Policy':
    "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};
