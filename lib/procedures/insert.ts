import path from 'node:path';
import { canvasOf, scaleLayers } from '../document/canvas.js';
import { boundsOf, type Document, type Layer, newLayer } from '../document/document.js';
import { type Pixels, reuse } from '../document/graph.js';
import { render } from '../document/render.js';
import { imageAreaOf } from '../document/single-layer.js';
import type { ColorTag, Size } from '../engine/header.js';
import { type Length, roundHalfEven } from '../options/length.js';
import type { ParsedOptions } from '../options/spec.js';
import { ANCHORS, anchored } from './anchor.js';
import { checkPositive, measure } from './measure.js';
import { defineProcedure, type ProcedureContext, type ProcedureSetup } from './procedure.js';
import { addLayer, type Side, TAG_OPTIONS, taggedLayer, tagToInsert } from './tagged.js';

const OPTIONS = {
  file: { type: 'file', summary: 'The picture to insert' },
  ...TAG_OPTIONS,
  anchor: { type: 'choice', values: ANCHORS, summary: 'Where it sits; a file at the top left if unset' },
  margin: { type: 'length', default: 0, summary: "Its distance from the edges; a percentage is of the canvas's side" },
  x: { type: 'length', default: 0, summary: 'Then moves it right' },
  y: { type: 'length', default: 0, summary: 'Then moves it down' },
  size: {
    type: 'length',
    summary: 'Its longer side, such as "20% image.width"; a plain percentage is of its own size',
  },
  opacity: { type: 'number', min: 0, max: 1, default: 1, summary: 'From invisible to solid' },
} as const;
type Options = ParsedOptions<typeof OPTIONS>;

interface Prepared {
  readonly options: Options;
  /** A file's picture, or else the tag of the layers to insert. */
  readonly content: Pixels | ColorTag;
}

async function prepare(options: Options, { open, mode }: ProcedureSetup, side: Side): Promise<Prepared> {
  checkPositive({ size: options.size });
  return { options, content: tagToInsert(options, side, mode) ?? render(await open(options.file as string)) };
}

function sizeOf(own: Size, size: Length, document: Document): Size {
  const isWide = own.width >= own.height;
  const factor = measure(size, isWide ? 'x' : 'y', own, document) / (isWide ? own.width : own.height);
  const side = (length: number): number => Math.max(1, roundHalfEven(length * factor));
  return { width: side(own.width), height: side(own.height) };
}

function place(layer: Layer, document: Document, options: Options, keepsOffset: boolean): void {
  const { anchor, margin, size } = options;
  const from = boundsOf(layer);
  if (from.width === 0 || from.height === 0) return;
  const sized = size ? sizeOf(from, size, document) : from;
  const onCanvas = (length: Length, axis: 'x' | 'y'): number => measure(length, axis, document, document);
  // A picture that is simply laid under an exported layer lies where it would in the document.
  const frame = anchor || size || margin.value !== 0 ? canvasOf(document) : imageAreaOf(document);
  const gap = { x: onCanvas(margin, 'x'), y: onCanvas(margin, 'y') };
  const { x, y } = keepsOffset && !anchor ? from : anchored(sized, frame, anchor ?? 'top-left', gap);
  const to = { ...sized, x: x + onCanvas(options.x, 'x'), y: y + onCanvas(options.y, 'y') };
  scaleLayers([layer], from, to, 'lanczos3');
  layer.opacity *= options.opacity;
}

function insert({ document, mode }: ProcedureContext, { options, content }: Prepared, side: Side): void {
  const isTagged = typeof content === 'string';
  const layer = isTagged ? taggedLayer(document, content, mode) : newLayer(path.basename(options.file ?? ''), content);
  if (!layer) return;
  place(layer, document, options, isTagged);
  if (!isTagged && layer.pixels) layer.pixels = reuse(layer.pixels);
  addLayer(document, layer, side, mode);
}

export const insertForeground = defineProcedure({
  name: 'insert-foreground',
  summary: 'Lays a picture, such as a watermark, or tagged layers over the image',
  options: OPTIONS,
  prepare: (options, setup) => prepare(options, setup, 'foreground'),
  apply: (context, prepared) => insert(context, prepared, 'foreground'),
});

export const insertBackground = defineProcedure({
  name: 'insert-background',
  summary: 'Lays a picture or tagged layers under the image',
  options: OPTIONS,
  prepare: (options, setup) => prepare(options, setup, 'background'),
  apply: (context, prepared) => insert(context, prepared, 'background'),
});
