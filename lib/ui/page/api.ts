import type { Calls, Draft, ItemId, PreviewFacts, PreviewRequest, RunEvent } from '../protocol.js';

const token = new URLSearchParams(location.search).get('token') ?? '';

async function post(name: string, body: object, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`${name}?token=${token}`, {
    method: 'POST',
    body: JSON.stringify(body),
    signal: signal ?? null,
  }).catch((error) => {
    throw signal?.aborted ? error : new Error('pixmill does not answer; start "pixmill ui" again');
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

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

export function thumbnailOf({ file, layer }: ItemId): string {
  return `thumbnail?${new URLSearchParams({ token, file, ...(layer !== undefined && { layer }) })}`;
}

export async function startRun(recipe: Draft, onEvent: (event: RunEvent) => void): Promise<void> {
  const reader = (await post('run', { recipe })).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) onEvent(JSON.parse(line));
  }
}
