import { allLayers, boundsOf, type Document, type Layer, newLayer, unionOf } from '../../document/document.js';
import { atFrame, extend, type Pixels } from '../../document/graph.js';
import type { OutputRequest } from '../../document/job-builder.js';
import { layeredOutput } from '../../document/layered-output.js';
import { render, TRANSPARENT } from '../../document/render.js';
import { unrenderedIn } from '../../document/unrendered.js';
import type { Header, Size } from '../../engine/header.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { OPTIONS_BY_EXTENSION } from '../../formats/builtin-options.js';
import { type Format, formatOfExtension, formats, type OutputFormat, outputFormatNamed } from '../../formats/format.js';
import type { Item } from '../../items/item.js';
import { extensionOf } from '../../naming/extension.js';
import { accepts } from '../../options/check.js';
import type { ExportSettings, PreparedExport } from '../prepare/prepare.js';
import { iconPages } from './icon.js';
import { keepingInks } from './inks.js';
import { excessOf } from './limits.js';
import type { Work } from './work.js';

/** Goes by the header for what the item is, since its extension may belie that. */
export function chooseFormat(
  item: Item,
  header: Header,
  { format: named, settings, editsLayers }: PreparedExport,
): OutputFormat {
  const own = extensionOf(item.name);
  const extension = settings.lowercaseExtension ? own.toLowerCase() : own;
  const byName = settings.originalExtension || item.asset ? formatOfExtension(own) : undefined;
  if (byName?.can.save) return { format: byName, extension };
  if (named) return named;
  const format = item.layer ? undefined : formats().find(header.format);
  if (!format?.can.save) return outputFormatNamed(editsLayers ? 'ora' : 'png') as OutputFormat;
  return {
    format,
    extension: format.extensions.includes(own.toLowerCase()) ? extension : (format.extensions[0] ?? ''),
  };
}

export function saveOptionsOf(
  { format, extension }: OutputFormat,
  { written, settings }: PreparedExport,
): Record<string, unknown> {
  const options: Record<string, unknown> = { ...OPTIONS_BY_EXTENSION[extension.toLowerCase()] };
  for (const [name, spec] of Object.entries(format.options)) {
    if (written[name] !== undefined && accepts(spec, written[name])) options[name] = written[name];
  }
  return settings.minQuality === undefined ? options : { ...options, minQuality: settings.minQuality };
}

const DEFAULT_DELAY = 100;

type Sequence = Pick<OutputRequest, 'pages' | 'delays' | 'loop'>;

/** One page or frame of finished work. */
export interface Page {
  readonly pixels: Pixels;
  /** Milliseconds, for a frame of an animation. */
  readonly delay?: number | undefined;
  /** What its layer is called, where pages are written as layers. */
  readonly name?: string;
  /** What it is a rendering of. */
  readonly document?: Document;
}

export function pagesOf(work: Work): Page[] {
  const { header, item } = work.setting;
  if (!header.delays)
    return work.documents.map((document) => ({ pixels: render(document), delay: document.delay, document }));
  const first = render(work.documents[0]);
  return header.delays.map((delay, frame) => ({ pixels: atFrame(first, item.source, frame), delay }));
}

/** Frames must be of one size, so smaller ones get a transparent margin on the right and below. */
function asAnimation(pages: readonly Page[], ownLoop: number | undefined, { delay, loop }: ExportSettings): Sequence {
  const canvas = unionOf(pages.map(({ pixels: { width, height } }) => ({ x: 0, y: 0, width, height }))) as Size;
  return {
    pages: pages.map(({ pixels }) => extend(pixels, canvas, 0, 0, TRANSPARENT)),
    delays: pages.map((page) => delay ?? page.delay ?? DEFAULT_DELAY),
    loop: loop ?? ownLoop ?? 0,
  };
}

/** Frames stay frames and pages stay pages, unless the export asks for one file of many items or gives a delay. */
function sequenceOf(
  pages: readonly Page[],
  work: Work,
  { name, holds, summary }: Format,
  settings: ExportSettings,
): Sequence {
  const areFrames = pages[0]?.delay !== undefined;
  const wantsAnimation = areFrames || settings.delay !== undefined || settings.exportMode !== 'each-item';
  if (pages.length > 1 && holds.animation && wantsAnimation) {
    const { details, loop } = work.setting.header;
    // Only PNG can hold a first frame that is no part of the animation.
    const dropsPoster = details?.poster && name !== 'png' && pages[0]?.delay === 0;
    return asAnimation(pages.slice(dropsPoster ? 1 : 0), loop, settings);
  }
  if (pages.length === 1 || holds.pages) return { pages: pages.map(({ pixels }) => pixels) };
  const kind = areFrames ? 'frames' : 'pages';
  work.warn(`${summary} holds no ${kind}, so only the first of ${pages.length} was kept; \`split\` writes them all`);
  return { pages: pages.slice(0, 1).map(({ pixels }) => pixels) };
}

/** What a format with layers is given: one page's own layers, or else each page as a layer, the first on top. */
function layeredDocumentOf(pages: readonly Page[], first: Document): Document {
  if (pages.length === 1 && pages[0]?.document) return pages[0].document;
  const layers = pages.map(({ pixels, name, delay }, index) =>
    newLayer(name ?? `${delay === undefined ? 'Page' : 'Frame'} ${index + 1}`, pixels),
  );
  const { width, height } = unionOf(layers.map(boundsOf)) as Size;
  return { ...first, width, height, layers, current: layers[0] as Layer };
}

function picturesOf(pages: readonly Page[], work: Work, format: Format, settings: ExportSettings): Sequence {
  const [first] = work.documents;
  const layered = format.holds.layers ? layeredDocumentOf(pages, first) : undefined;
  // The effects of a layer that stays a layer are the saver's to keep or to report.
  const lost =
    layered === first ? allLayers(first.layers).flatMap((layer) => layer.unrendered ?? []) : unrenderedIn(first.layers);
  lost.forEach(work.warn);
  if (!layered) return sequenceOf(pages, work, format, settings);
  return layeredOutput(layered, { format: format.name, profile: settings.profile, metadata: settings.metadata });
}

/** What the engine needs to encode finished work; where it goes is added later. */
export function requestFor(
  work: Work,
  output: OutputFormat,
  target: PreparedExport,
  pages = pagesOf(work),
): OutputRequest {
  const [document] = work.documents;
  const { settings } = target;
  const { metadata, profile, background, maxSize, keepSmaller } = settings;
  const density = settings.density ? { x: settings.density, y: settings.density } : document.density;
  if (work.setting.header.vector && work.setting.header.format === output.format.name)
    work.warn('its text and drawings became pixels; load.density sets how fine they are');
  const pictures = picturesOf(pages, work, output.format, settings);
  const excess = excessOf({ ...(pictures.pages[0] as Pixels), delays: pictures.delays }, work.setting.batch.settings);
  if (excess) throw new PixmillError(excess.error.code, excess.error.message);
  const options = { ...saveOptionsOf(output, target), ...work.setting.item.asset?.options };
  const staysCmyk = document.header.model === 'cmyk' && output.format.holds.cmyk === true && profile !== 'srgb';
  return {
    ...pictures,
    ...(staysCmyk && { pages: pictures.pages.map(keepingInks) }),
    ...(output.format.name === 'ico' && { pages: iconPages(pictures.pages[0] as Pixels, options.sizes, work.warn) }),
    format: output.format.name,
    options,
    metadataSource: document.source,
    metadata,
    profile,
    background,
    ...(density && { density }),
    ...(document.metadataEdits && { metadataEdits: document.metadataEdits }),
    ...(maxSize !== undefined && { maxBytes: Math.max(1, maxSize) }),
    ...(keepSmaller && { keepSmaller }),
  };
}
