import path from 'node:path';
import { canvasOf } from '../document/canvas.js';
import { type Document, type Layer, newLayer } from '../document/document.js';
import { type Pixels, resize, reuse } from '../document/graph.js';
import { render } from '../document/render.js';
import type { Size } from '../engine/header.js';
import { type Length, roundHalfEven } from '../options/length.js';
import type { ParsedOptions } from '../options/spec.js';
import { ANCHORS, anchored } from './anchor.js';
import { checkPositive, measure } from './measure.js';
import { defineProcedure, type ProcedureSetup } from './procedure.js';

const OPTIONS = {
  file: { type: 'file', required: true, summary: 'The picture to insert' },
  anchor: { type: 'choice', values: ANCHORS, default: 'top-left', summary: 'Where it sits on the canvas' },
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
  readonly pixels: Pixels;
}

async function prepare(options: Options, { open }: ProcedureSetup): Promise<Prepared> {
  checkPositive({ size: options.size });
  return { options, pixels: render(await open(options.file)) };
}

function sizeOf(own: Size, size: Length, document: Document): Size {
  const isWide = own.width >= own.height;
  const factor = measure(size, isWide ? 'x' : 'y', own, document) / (isWide ? own.width : own.height);
  const side = (length: number): number => Math.max(1, roundHalfEven(length * factor));
  return { width: side(own.width), height: side(own.height) };
}

function placedLayer(document: Document, { options, pixels }: Prepared): Layer {
  const { file, anchor, margin, size, opacity } = options;
  const sized = size ? resize(pixels, sizeOf(pixels, size, document)) : pixels;
  const onCanvas = (length: Length, axis: 'x' | 'y'): number => measure(length, axis, document, document);
  const { x, y } = anchored(sized, canvasOf(document), anchor, { x: onCanvas(margin, 'x'), y: onCanvas(margin, 'y') });
  const layer = newLayer(path.basename(file), reuse(sized), x + onCanvas(options.x, 'x'), y + onCanvas(options.y, 'y'));
  return { ...layer, opacity };
}

export const insertForeground = defineProcedure({
  name: 'insert-foreground',
  summary: 'Lays a picture, such as a watermark, over the image',
  options: OPTIONS,
  prepare,
  apply({ document }, prepared) {
    document.layers.unshift(placedLayer(document, prepared));
  },
});

export const insertBackground = defineProcedure({
  name: 'insert-background',
  summary: 'Lays a picture under the image',
  options: OPTIONS,
  prepare,
  apply({ document }, prepared) {
    document.layers.push(placedLayer(document, prepared));
  },
});
