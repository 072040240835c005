import { addon } from '../engine/addon.js';
import type { NativeFormat } from '../engine/header.js';
import { suggest } from '../errors/suggest.js';
import { Registry } from '../options/registry.js';
import type { OptionSpecs } from '../options/spec.js';
import { SAVE_OPTIONS } from './builtin-options.js';

export interface Format extends Omit<NativeFormat, 'title'> {
  readonly summary: string;
  readonly options: OptionSpecs;
}

/** A format to write, and the extension that was asked for: JPEG is both `jpg` and `jpeg`. */
export interface OutputFormat {
  readonly format: Format;
  readonly extension: string;
}

let registry: Registry<Format> | undefined;

export function formats(): Registry<Format> {
  if (registry) return registry;
  const native = addon().formats();
  registry = new Registry<Format>('format');
  for (const { title, ...format } of native) {
    registry.add({
      ...format,
      summary: title,
      options: (SAVE_OPTIONS as Record<string, OptionSpecs>)[format.name] ?? {},
    });
  }
  return registry;
}

export function formatOfExtension(extension: string): Format | undefined {
  const lower = extension.toLowerCase();
  return formats()
    .all()
    .find((format) => format.extensions.includes(lower));
}

/** `written` is an extension or a format's name, in any case, with or without a dot. */
export function outputFormatNamed(written: string): OutputFormat | undefined {
  const name = written.trim().replace(/^\./, '').toLowerCase();
  const format = formatOfExtension(name) ?? formats().find(name);
  if (!format?.can.save) return undefined;
  return { format, extension: format.extensions.includes(name) ? name : (format.extensions[0] ?? name) };
}

export function describeUnwritable(written: string): string {
  const writable = formats()
    .all()
    .filter((format) => format.can.save);
  const readOnly = formatOfExtension(written) ?? formats().find(written);
  if (readOnly)
    return `${readOnly.summary} can be read but not written; choose from ${writable.map(({ name }) => name).join(', ')}`;
  const names = writable.flatMap((format) => format.extensions);
  return `unknown format "${written}"; ${suggest(written, names, '"pixmill formats" lists them all')}`;
}
