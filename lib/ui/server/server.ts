import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import { packageRoot } from '../../package/root.js';
import type { Draft, Opened, PreviewRequest } from '../protocol.js';
import { type Handlers, handlersFor, type Sitting } from './calls.js';
import { refusalOf, SECURITY_HEADERS } from './guard.js';
import { original, type Preview, preview } from './preview.js';
import { sift } from './problems.js';
import { type RecipeFiles, requireKnownPlugins } from './recipe-files.js';
import { Rehearsals } from './rehearsal.js';
import { Running, type RunRequest } from './running.js';

const THUMBNAIL_SIDE = 72;
const ASSETS = new Map([
  ['/page.js', 'text/javascript'],
  ['/page.css', 'text/css'],
]);

const pageFor = (token: string): string => `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>pixmill</title>
<link rel="icon" href="data:,"><link rel="stylesheet" href="page.css?token=${token}">
<script type="module" src="page.js?token=${token}"></script><body></body></html>`;

function send(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { 'Content-Type': type }).end(body);
}

function sendPreview(response: ServerResponse, { data, mimeType, facts }: Preview): void {
  response.setHeader(
    'Pixmill-Facts',
    encodeURIComponent(JSON.stringify({ ...facts, warnings: facts.warnings.slice(0, 5) })),
  );
  send(response, 200, mimeType, data);
}

export class UiServer {
  readonly #token = randomBytes(24).toString('base64url');
  readonly #sitting: Sitting;
  readonly #handlers: Handlers;
  readonly #server = http.createServer((request, response) => this.#serve(request, response));

  /** `plugins` are the absolute paths of those that are loaded already. */
  constructor(opened: Opened, plugins: readonly string[], files: RecipeFiles) {
    this.#sitting = { plugins, files, rehearsals: new Rehearsals(), running: new Running() };
    this.#handlers = handlersFor(opened, this.#sitting);
  }

  /** Gives the page's address. */
  async listen(port: number): Promise<string> {
    await once(this.#server.listen(port, '127.0.0.1'), 'listening').catch((error: NodeJS.ErrnoException) => {
      throw new PixmillError(
        'invalid-argument',
        `port ${port} cannot be used (${error.code}); choose another, or leave --port out`,
      );
    });
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}/?token=${this.#token}`;
  }

  /** Also cancels a batch that is running, since its page is cut off. */
  close(): void {
    this.#server.close().closeAllConnections();
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.setHeader(name, value);
    const refusal = refusalOf(request, this.#token);
    if (refusal) return send(response, 403, 'text/plain', refusal);
    // The page drops a request that has become stale, and its work stops with it.
    const dropped = new AbortController();
    response.on('close', () => dropped.abort());
    try {
      const url = new URL(request.url ?? '/', 'http://localhost');
      await (request.method === 'POST'
        ? this.#post(url, await json(request), response, dropped.signal)
        : this.#get(url, response, dropped.signal));
    } catch (error) {
      const { code, message } = asPixmillError(error);
      if (response.headersSent) response.end();
      else send(response.setHeader('Pixmill-Error', code), 400, 'text/plain; charset=utf-8', message);
    }
  }

  async #get({ pathname, searchParams }: URL, response: ServerResponse, signal: AbortSignal): Promise<void> {
    if (pathname === '/') return send(response, 200, 'text/html', pageFor(this.#token));
    if (pathname === '/thumbnail') {
      const { file = '', layer, nth } = Object.fromEntries(searchParams);
      const item = { file, layer, nth: nth === undefined ? undefined : Number(nth) };
      const thumbnail = await original({ recipe: {}, item, fit: THUMBNAIL_SIDE, still: 'encoded' }, signal);
      return sendPreview(response.setHeader('Cache-Control', 'private, max-age=60'), thumbnail);
    }
    const type = ASSETS.get(pathname);
    if (!type) return send(response, 404, 'text/plain', 'there is no such page');
    send(response, 200, `${type}; charset=utf-8`, await fs.readFile(path.join(packageRoot(), 'dist', pathname)));
  }

  async #preview(request: PreviewRequest, signal: AbortSignal): Promise<Preview> {
    if (request.export === undefined && request.output === undefined) return original(request, signal);
    return preview({ ...request, recipe: (await sift(request.recipe)).usable }, this.#sitting.rehearsals, signal);
  }

  async #post({ pathname }: URL, body: unknown, response: ServerResponse, signal: AbortSignal): Promise<void> {
    const name = pathname.slice(1);
    const { recipe = {} } = body as { recipe?: Draft };
    requireKnownPlugins(recipe, this.#sitting.plugins);
    if (name === 'preview')
      return sendPreview(response, await this.#preview({ ...(body as PreviewRequest), recipe }, signal));
    if (name === 'run') {
      response.setHeader('Content-Type', 'application/x-ndjson');
      await this.#sitting.running.start(
        body as RunRequest,
        (event) => response.write(`${JSON.stringify(event)}\n`),
        signal,
      );
      response.end();
      return;
    }
    if (!Object.hasOwn(this.#handlers, name)) return send(response, 404, 'text/plain', 'there is no such call');
    send(
      response,
      200,
      'application/json',
      JSON.stringify(await this.#handlers[name as keyof Handlers](body as never, signal)),
    );
  }
}
