import { areaOfMask, boundsOf, intersectionOf, type Layer, newLayer } from '../../document/document.js';
import type { Placed } from '../../document/filters.js';
import { crop, type Pixels, resize, solid } from '../../document/graph.js';
import { render, renderLayers, windowOn } from '../../document/render.js';
import type { Rect, Size } from '../../engine/header.js';
import { fontSizeOf } from '../../engine/layer.js';
import type { ParsedOptions } from '../../options/spec.js';
import { ANCHORS, type Anchor, anchored } from '../anchor.js';
import { type Font, fontFromFile, fontNamed } from '../overlay/font.js';
import { defineProcedure, type ProcedureContext } from '../procedure.js';
import { cornersOf, fromStored, laidBetween, pairsOf, replacePixels, sizeBetween } from './laying.js';
import { LAYER_NAME, layersFor } from './named-layers.js';
import { asPatterns, valuesFrom } from './values.js';
import { type FoundFont, fontFinder, Typesetter } from './wording.js';

const FITS = ['cover', 'contain', 'stretch'] as const;

const TEXT_SETTINGS = {
  color: { type: 'color', summary: "The text's colour; the layer's own if unset" },
  size: { type: 'number', min: 0.1, summary: "The font size in pixels; the layer's own if unset" },
} as const;

function fitted(picture: Pixels, frame: Size, fit: (typeof FITS)[number], anchor: Anchor): Pixels {
  if (fit === 'stretch') return resize(picture, frame);
  const whole = (size: Size): Rect => ({ x: 0, y: 0, width: size.width, height: size.height });
  const within = (outer: Size, shape: Size): Rect => {
    const factor = Math.min(outer.width / shape.width, outer.height / shape.height);
    const side = (length: number): number => Math.max(1, Math.round(length * factor));
    return anchored({ width: side(shape.width), height: side(shape.height) }, whole(outer), anchor);
  };
  if (fit === 'cover') return resize(crop(picture, within(picture, frame)), frame);
  const area = within(frame, picture);
  return windowOn(resize(picture, area), area.x, area.y, whole(frame));
}

/** A smart object's transform and warp, or else the layer's box. Masks, effects and clipping stay as they are. */
function putPicture({ warn }: ProcedureContext, layer: Layer, fit: (frame: Size) => Pixels, isOpaque: boolean): void {
  const { stored, mask, name } = layer;
  const placement = stored?.kind === 'placed' ? stored.content : undefined;
  const own = boundsOf(layer);
  const box = (mask?.outside === 0 && intersectionOf(own, areaOfMask(mask))) || own;
  if (!placement && box.width === 0)
    throw new Error(`layer "${name}" is empty, so there is no box to put a picture in`);
  if (placement?.otherWarp)
    warn(`layer "${name}": the warp "${placement.otherWarp}" cannot be rendered on a new picture`);
  if (placement?.hasFilters) warn(`layer "${name}": its smart filters cannot be rendered on a new picture`);
  const corners = placement ? pairsOf(placement.corners).map(fromStored(layer)) : cornersOf(box);
  const laid = (picture: Pixels): Placed => {
    const placed = laidBetween(picture, corners, placement?.mesh);
    // A shape's stored pixels are cut to its outline, which the picture must be too.
    return stored?.kind === 'fill' ? { ...placed, pixels: cutTo(layer, placed) } : placed;
  };
  const frame = sizeBetween(corners);
  const placed = laid(fit(frame));
  layer.sharedShape =
    layer.varies && isOpaque ? { of: placed.pixels, pixels: laid(solid(frame, [0, 0, 0, 255])).pixels } : undefined;
  replacePixels(layer, placed);
  Object.assign(layer, { children: undefined, artboard: undefined, gamma: undefined });
  if (layer.blend.mode === 'pass-through') layer.blend = { ...layer.blend, mode: 'normal' };
}

function cutTo({ pixels, x, y }: Layer, picture: Placed): Pixels {
  if (!pixels) return picture.pixels;
  const own = newLayer('', picture.pixels, picture.x, picture.y);
  return renderLayers([{ ...newLayer('', pixels, x, y), blend: { mode: 'dst-in' } }, own], boundsOf(own), own);
}

interface NewText extends ParsedOptions<typeof TEXT_SETTINGS> {
  readonly text: string;
  readonly shrink: boolean;
  fontFor(postScriptName: string): Promise<FoundFont>;
  readonly typesetter: Typesetter;
}

async function putText(context: ProcedureContext, layer: Layer, given: NewText): Promise<void> {
  const { stored, name } = layer;
  const own = stored?.kind === 'text' ? stored.content : undefined;
  if (!own)
    throw new Error(`layer "${name}" has no text whose style is known; choose a text layer, or use insert-text`);
  const text = given.text.replaceAll(/\r\n?/g, '\n').replaceAll(/[^\P{Cc}\n\t]/gu, '');
  if (!/[^\s\p{Cf}]/u.test(text)) return replacePixels(layer, undefined);
  const font = await given.fontFor(own.font);
  const warn = (message: string): void => context.warn(`layer "${name}": ${message}`);
  if (font.isSubstitute)
    warn(`its font ${own.font} is not installed, so another was used; install it, or give font or fontFile`);
  if (own.isWarped || own.isVertical)
    warn(`${own.isWarped ? 'its warp' : 'vertical text'} cannot be rendered with new wording`);
  if (own.lacksColor && !given.color) warn('its colour cannot be read, so the text is black; give color');
  const factor = given.size === undefined ? 1 : given.size / fontSizeOf(own);
  const style = { ...own, color: given.color ?? own.color, size: own.size * factor, leading: own.leading * factor };
  const shrinksTo = given.shrink ? boundsOf(layer).width || context.document.width : undefined;
  const { overflows, ...placed } = await given.typesetter.set(context, {
    text,
    font,
    style,
    place: fromStored(layer),
    shrinksTo,
  });
  if (overflows) warn(`the text does not fit its box; shorten it${given.shrink ? '' : ', or set shrink'}`);
  replacePixels(layer, placed);
}

export const replaceLayer = defineProcedure({
  name: 'replace-layer',
  summary: "Puts a picture in a layer's place, or new wording in a text layer",
  options: {
    layer: LAYER_NAME,
    file: {
      type: 'pattern',
      isPath: true,
      summary: 'The picture, such as "photos/[cell, sku].jpg"; an empty name leaves the layer as it is',
    },
    fit: { type: 'choice', values: FITS, default: 'cover', summary: "How the picture meets the layer's box" },
    anchor: {
      type: 'choice',
      values: ANCHORS,
      default: 'center',
      summary: 'Which part of it is kept, or where it sits',
    },
    text: { type: 'pattern', summary: 'The wording; never markup' },
    shrink: {
      type: 'boolean',
      default: false,
      summary: 'Makes text smaller until it fits its box, or is no wider than the old',
    },
    font: { type: 'string', summary: "An installed family, with any style after it; the layer's own if unset" },
    fontFile: { type: 'file', summary: 'A .ttf, .otf or .ttc file, instead of an installed font' },
    ...asPatterns(TEXT_SETTINGS),
  },
  needsLayers: true,
  reachesInside: true,
  wholeImage: ({ layer }) => layer !== undefined,
  async prepare(options, setup) {
    const { layer, file, text, font, fontFile } = options;
    if (layer === undefined && setup.mode === 'convert') throw new Error('say which layer, by its name or path');
    if ((file === undefined) === (text === undefined)) throw new Error('give either file or text');
    if (font !== undefined && fontFile !== undefined) throw new Error('give font or fontFile, not both');
    const chosen: Font | undefined = await (fontFile
      ? fontFromFile(fontFile, setup)
      : font
        ? fontNamed(font, setup)
        : undefined);
    return {
      options,
      name: layer === undefined ? undefined : setup.pattern(layer),
      content: setup.pattern(file ?? text ?? '', { overlay: file !== undefined }),
      open: setup.open,
      settingsFor: valuesFrom(TEXT_SETTINGS, options, setup),
      fontFor: chosen ? async () => chosen : fontFinder(setup),
      typesetter: new Typesetter(),
    };
  },
  async apply(context, { options, name, content, open, settingsFor, fontFor, typesetter }) {
    const layers = layersFor(context, name && (await context.render(name)));
    const value = await context.render(content);
    if (options.text !== undefined) {
      const given = { ...(await settingsFor(context)), text: value, shrink: options.shrink, fontFor, typesetter };
      for (const layer of layers) await putText(context, layer, given);
    } else if (layers.length > 0 && !/(^|[/\\])(\.\w+)?$/.test(value)) {
      const opened = await open(value);
      const picture = render(opened);
      const isOpaque = !opened.header.hasAlpha && options.fit !== 'contain';
      for (const layer of layers)
        putPicture(context, layer, (frame) => fitted(picture, frame, options.fit, options.anchor), isOpaque);
    }
  },
});
