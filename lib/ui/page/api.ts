import type { Calls, Draft, ItemId, PreviewFacts, PreviewRequest, RunEvent } from '../protocol.js';

const token = new URLSearchParams(location.search).get('token') ?? '';

/** The server's answer that something failed. Any other error means that there was no answer. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code: string | null,
  ) {
    super(message);
  }
}

async function ask(route: string, query: Record<string, string>, init: RequestInit): Promise<Response> {
  const response = await fetch(`${route}?${new URLSearchParams({ token, ...query })}`, init).catch((error) => {
    throw init.signal?.aborted ? error : new Error('pixmill does not answer; start "pixmill ui" again');
  });
  if (!response.ok) throw new Refusal(await response.text(), response.headers.get('Pixmill-Error'));
  return response;
}

const post = (route: string, body: object, signal: AbortSignal | null = null): Promise<Response> =>
  ask(route, {}, { method: 'POST', body: JSON.stringify(body), signal });

export async function call<Name extends keyof Calls>(
  name: Name,
  request: Parameters<Calls[Name]>[0],
  signal?: AbortSignal,
): Promise<ReturnType<Calls[Name]>> {
  return (await post(name, request, signal)).json();
}

export interface Picture extends PreviewFacts {
  readonly blob: Blob;
}

export async function fetchPreview(request: PreviewRequest, signal: AbortSignal): Promise<Picture> {
  const response = await post('preview', request, signal);
  return {
    ...JSON.parse(decodeURIComponent(response.headers.get('Pixmill-Facts') ?? '')),
    blob: await response.blob(),
  };
}

/** `stamp` keeps the browser from showing what it has cached of a file that has changed since. */
export async function fetchThumbnail(item: ItemId, stamp: number | undefined, signal: AbortSignal): Promise<Blob> {
  const { file, layer, nth } = item;
  const query = { file, ...(layer !== undefined && { layer }), ...(nth && { nth: String(nth) }), stamp: String(stamp) };
  return (await ask('thumbnail', query, { signal })).blob();
}

/** Resolves when the server has no more to say. */
export async function startRun(recipe: Draft, total: number, onEvent: (event: RunEvent) => void): Promise<void> {
  const reader = (await post('run', { recipe, total })).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) onEvent(JSON.parse(line));
  }
}
