import { atFrame, type Pixels } from '../document/graph.js';
import type { OutputRequest } from '../document/job-builder.js';
import { unrenderedIn } from '../document/open.js';
import { render } from '../document/render.js';
import { OPTIONS_BY_EXTENSION } from '../formats/builtin-options.js';
import { type Format, formatOfExtension, formats, type OutputFormat, outputFormatNamed } from '../formats/format.js';
import type { Item } from '../items/item.js';
import { extensionOf } from '../naming/extension.js';
import { accepts } from '../options/check.js';
import type { PreparedExport } from './prepare.js';
import type { Work } from './work.js';

/** `inputFormat` is what the item's content is, which its extension may belie. */
export function chooseFormat(
  item: Item,
  inputFormat: string,
  { format: named, settings }: PreparedExport,
): OutputFormat {
  const own = extensionOf(item.name);
  const extension = settings.lowercaseExtension ? own.toLowerCase() : own;
  const byName = settings.originalExtension ? formatOfExtension(own) : undefined;
  if (byName?.can.save) return { format: byName, extension };
  if (named) return named;
  const format = item.layer ? undefined : formats().find(inputFormat);
  if (!format?.can.save) return outputFormatNamed('png') as OutputFormat;
  return {
    format,
    extension: format.extensions.includes(own.toLowerCase()) ? extension : (format.extensions[0] ?? ''),
  };
}

function saveOptionsOf({ format, extension }: OutputFormat, { written }: PreparedExport): Record<string, unknown> {
  const options: Record<string, unknown> = { ...OPTIONS_BY_EXTENSION[extension.toLowerCase()] };
  for (const [name, spec] of Object.entries(format.options)) {
    if (written[name] !== undefined && accepts(spec, written[name])) options[name] = written[name];
  }
  return options;
}

function pagesOf(work: Work, format: Format): Pick<OutputRequest, 'pages' | 'delays' | 'loop'> {
  const { frames, delays, loop = 0 } = work.setting.header;
  const first = render(work.documents[0]);
  if (frames === 1) return { pages: [first] };
  if (!format.holds.pages && !(delays && format.holds.animation)) {
    work.warn(
      `${format.summary} holds no ${delays ? 'animation' : 'pages'}, so only the first of ${frames} ${delays ? 'frames' : 'pages'} was kept`,
    );
    return { pages: [first] };
  }
  if (!delays) return { pages: work.documents.map(render) };
  const pages: Pixels[] = delays.map((_, frame) => atFrame(first, work.setting.item.source, frame));
  return format.holds.animation ? { pages, delays, loop } : { pages };
}

/** What the engine needs to encode finished work; where it goes is added later. */
export function requestFor(work: Work, output: OutputFormat, target: PreparedExport): OutputRequest {
  const [document] = work.documents;
  const { metadata, profile, background } = target.settings;
  const density = target.settings.density
    ? { x: target.settings.density, y: target.settings.density }
    : document.density;
  unrenderedIn(document.layers).forEach(work.warn);
  return {
    ...pagesOf(work, output.format),
    format: output.format.name,
    options: saveOptionsOf(output, target),
    metadataSource: document.source,
    metadata,
    profile,
    background,
    ...(density && { density }),
  };
}
