import { type ImageInfo, inspect, type LayerInfo } from '../batch/inspect.js';
import type { ImageMetadata } from '../engine/metadata.js';
import { asPixmillError } from '../errors/pixmill-error.js';
import { listFiles } from '../items/list-files.js';
import { rootOf } from '../items/roots.js';
import { formatByteSize } from '../options/byte-size.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';
import { notice, printable, Terminal } from './terminal.js';

function layerLines(layers: readonly LayerInfo[], indent: string): string[] {
  return layers.flatMap((layer) => {
    const { name, kind, group, width, height, x, y, mode, opacity, visible, tag, text, children } = layer;
    const facts = [
      `${width}x${height} at ${x},${y}`,
      kind !== 'pixels' && kind !== 'group' && kind,
      layer.adjustment,
      text !== undefined &&
        `${JSON.stringify(text.length > 60 ? `${text.slice(0, 59)}…` : text)} in ${layer.font} ${layer.fontSize}px`,
      layer.effects?.join(','),
      mode !== 'normal' && mode,
      opacity < 1 && `${Math.round(opacity * 100)}%`,
      !visible && 'hidden',
      tag,
    ];
    return [
      `${indent}${name}${group ? '/' : ''}  ${facts.filter(Boolean).join('  ')}`,
      ...layerLines(children, `${indent}  `),
    ];
  });
}

function metadataLines({ tags, ...fields }: ImageMetadata): string[] {
  return Object.entries({ ...fields, ...tags }).map(([name, value]) => `  ${name}  ${[value].flat().join(', ')}`);
}

function linesOf(input: string, info: ImageInfo): string[] {
  const facts = [
    info.format,
    `${info.width}x${info.height}`,
    `${info.depth}-bit ${info.colorModel}${info.alpha ? ' with alpha' : ''}`,
    info.frames > 1 && `${info.frames} ${info.delays ? 'frames' : 'pages'}`,
    info.density && `${Math.round(info.density.x)} dpi`,
    formatByteSize(info.bytes),
  ];
  return [
    `${input}  ${facts.filter(Boolean).join('  ')}`,
    ...layerLines(info.layers, '  '),
    ...(info.metadata ? metadataLines(info.metadata) : []),
    ...(info.layerComps ?? []).map((name) => `  layer comp: ${name}`),
  ];
}

export async function infoCommand(args: Arguments): Promise<number> {
  if (args.positionals.length === 0) throw usageError('there is nothing to describe; write "pixmill info FILE..."');
  const terminal = new Terminal();
  let status: number = EXIT.done;
  for await (const chunk of listFiles(await Promise.all(args.positionals.map(rootOf)), [])) {
    const outcomes = await Promise.allSettled(
      chunk.map(({ input }) => inspect(input === '-' ? process.stdin : input, { metadata: args.has('metadata') })),
    );
    for (const [index, { input, parents }] of chunk.entries()) {
      const outcome = outcomes[index] as PromiseSettledResult<ImageInfo>;
      if (outcome.status === 'fulfilled') {
        const lines = args.has('json')
          ? [JSON.stringify({ input, ...outcome.value })]
          : linesOf(input, outcome.value).map(printable);
        for (const line of lines) terminal.result(line);
        continue;
      }
      const { code, message } = asPixmillError(outcome.reason);
      const isStrayInFolder = code === 'unsupported-format' && parents.length > 0;
      if (isStrayInFolder) continue;
      if (args.has('json')) terminal.result(JSON.stringify({ input, error: { code, message } }));
      terminal.message(notice('error', message));
      status = EXIT.itemFailed;
    }
  }
  terminal.settle();
  return status;
}
