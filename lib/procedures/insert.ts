import path from 'node:path';
import { canvasOf, scaleLayers } from '../document/canvas.js';
import { boundsOf, type Document, type Layer, moveLayer, newLayer } from '../document/document.js';
import { type Pixels, reuse } from '../document/graph.js';
import { render } from '../document/render.js';
import { imageAreaOf } from '../document/single-layer.js';
import type { Size } from '../engine/header.js';
import { type Length, roundHalfEven } from '../options/length.js';
import type { ParsedOptions } from '../options/spec.js';
import { ANCHORS, anchored } from './anchor.js';
import { checkPositive, measure } from './measure.js';
import { ARRANGEMENT_OPTIONS, checkArrangement, repeatOverlay, turnOverlay } from './overlay/arrangement.js';
import { FILE_PATTERN, type OverlayChooser, overlayChooser } from './overlay/chosen-file.js';
import { defineProcedure, type ProcedureContext, type ProcedureSetup } from './procedure.js';
import { addLayer, chosenLayer, LayerChoice, layersToInsert, type Side, TAG_OPTIONS } from './tagged.js';

export const PLACEMENT_OPTIONS = {
  anchor: { type: 'choice', values: ANCHORS, summary: 'Where it sits; a file at the top left if unset' },
  margin: { type: 'length', default: 0, summary: "Its distance from the edges; a percentage is of the canvas's side" },
  x: { type: 'length', default: 0, summary: 'Then moves it right' },
  y: { type: 'length', default: 0, summary: 'Then moves it down' },
  opacity: { type: 'number', min: 0, max: 1, default: 1, summary: 'From invisible to solid' },
  ...ARRANGEMENT_OPTIONS,
} as const;

const OPTIONS = {
  file: { type: 'file', summary: 'The picture to insert' },
  filePattern: FILE_PATTERN,
  ...TAG_OPTIONS,
  size: {
    type: 'length',
    summary: 'Its longer side, such as "20% image.width"; a plain percentage is of its own size',
  },
  ...PLACEMENT_OPTIONS,
} as const;
type Options = ParsedOptions<typeof OPTIONS>;
type Placement = ParsedOptions<typeof PLACEMENT_OPTIONS> & Pick<Options, 'size'>;

interface Prepared {
  readonly options: Options;
  /** A file's picture, what finds each item's own, or else the layers to insert. */
  readonly content: Pixels | OverlayChooser | LayerChoice;
}

async function prepare(options: Options, setup: ProcedureSetup, side: Side): Promise<Prepared> {
  checkPositive({ size: options.size });
  checkArrangement(options);
  const { file, filePattern } = options;
  if (file !== undefined && filePattern !== undefined) throw new Error('give file or filePattern, not both');
  const layers = layersToInsert(options, file ?? filePattern, side, setup.mode);
  if (layers) return { options, content: layers };
  return {
    options,
    content: file === undefined ? overlayChooser(filePattern ?? '', setup) : render(await setup.open(file)),
  };
}

function sizeOf(own: Size, size: Length, document: Document): Size {
  const isWide = own.width >= own.height;
  const factor = measure(size, isWide ? 'x' : 'y', own, document) / (isWide ? own.width : own.height);
  const side = (length: number): number => Math.max(1, roundHalfEven(length * factor));
  return { width: side(own.width), height: side(own.height) };
}

/** Scales, turns, moves and repeats an overlay, in that order. */
export function place(layer: Layer, document: Document, options: Placement, keepsOffset: boolean): void {
  const { anchor, margin, size } = options;
  const from = boundsOf(layer);
  if (from.width === 0 || from.height === 0) return;
  if (size) scaleLayers([layer], from, { ...from, ...sizeOf(from, size, document) }, 'lanczos3');
  turnOverlay(layer, options);
  const own = boundsOf(layer);
  const onCanvas = (length: Length, axis: 'x' | 'y'): number => measure(length, axis, document, document);
  // A picture that is simply laid under an exported layer lies where it would in the document.
  const frame = anchor || size || margin.value !== 0 ? canvasOf(document) : imageAreaOf(document);
  const gap = { x: onCanvas(margin, 'x'), y: onCanvas(margin, 'y') };
  const { x, y } = keepsOffset && !anchor ? own : anchored(own, frame, anchor ?? 'top-left', gap);
  moveLayer(layer, x - own.x + onCanvas(options.x, 'x'), y - own.y + onCanvas(options.y, 'y'));
  repeatOverlay(layer, document, options);
  layer.opacity *= options.opacity;
}

function layerOf(
  context: ProcedureContext,
  { options, content }: Prepared,
  side: Side,
): Layer | undefined | Promise<Layer | undefined> {
  if (content instanceof LayerChoice) return chosenLayer(context.document, content, side, context.mode);
  return typeof content === 'function' ? content(context) : newLayer(path.basename(options.file ?? ''), content);
}

async function insert(context: ProcedureContext, prepared: Prepared, side: Side): Promise<void> {
  const { document, mode } = context;
  const { options, content } = prepared;
  const layer = await layerOf(context, prepared, side);
  if (!layer && content instanceof LayerChoice && (content.name ?? content.tag))
    context.warn(
      `no layer has the ${content.name ? `name "${content.name}"` : `tag ${content.tag}`}, so no ${side} was inserted`,
    );
  if (!layer) return;
  place(layer, document, options, content instanceof LayerChoice);
  if (options.file !== undefined && layer.pixels) layer.pixels = reuse(layer.pixels);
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
