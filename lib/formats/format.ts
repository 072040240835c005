import { addon } from '../engine/addon.js';
import type { NativeFormat } from '../engine/header.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';
import { Registry } from '../options/registry.js';
import type { OptionSpecs } from '../options/spec.js';
import { SAVE_OPTIONS } from './builtin-options.js';
import type { FormatDeclaration } from './declaration.js';
import { OPTIONAL_FORMATS } from './optional.js';
import { CODECS, type CodecPackage } from './packages.js';

const NAME = /^[a-z0-9][a-z0-9_-]*$/;

export interface Format extends Omit<NativeFormat, 'title'> {
  readonly summary: string;
  readonly options: OptionSpecs;
  /** The optional package that some of `can` depends on. */
  readonly needs?: CodecPackage;
}

/** A format to write, and the extension that was asked for: JPEG is both `jpg` and `jpeg`. */
export interface OutputFormat {
  readonly format: Format;
  readonly extension: string;
}

let registry: Registry<Format> | undefined;
const plugins: FormatDeclaration[] = [];

export const extensionsOf = ({ name, extensions = [name] }: FormatDeclaration): string[] =>
  extensions.map((extension) => extension.replace(/^\./, '').toLowerCase());

export const signaturesOf = ({ signatures = [] }: FormatDeclaration): Format['signatures'] =>
  signatures.map(({ offset = 0, bytes }) => ({
    offset,
    bytes: typeof bytes === 'string' ? Buffer.from(bytes, 'latin1') : bytes,
  }));

export const abilitiesOf = ({ can, load, begin, save }: FormatDeclaration): Format['can'] => ({
  load: can?.load ?? Boolean(load ?? begin),
  incremental: false,
  save: can?.save ?? Boolean(save),
});

function formatFrom(declaration: FormatDeclaration): Format {
  const { name, summary, mimeTypes = [], options = {} } = declaration;
  const { alpha = false, pages = false, animation = false, profile = false, depth = 8 } = declaration.holds ?? {};
  return {
    name,
    summary,
    mimeTypes,
    extensions: extensionsOf(declaration),
    signatures: signaturesOf(declaration),
    holds: { alpha, layers: false, pages, animation, profile, depth },
    can: abilitiesOf(declaration),
    options,
  };
}

export function formats(): Registry<Format> {
  if (registry) return registry;
  const all = new Map<string, Format>();
  for (const { title, ...format } of addon().formats()) {
    const options = (SAVE_OPTIONS as Record<string, OptionSpecs>)[format.name] ?? {};
    all.set(format.name, { ...format, summary: title, options });
  }
  for (const optional of OPTIONAL_FORMATS) {
    const format = all.get(optional.name) ?? formatFrom(optional);
    all.set(format.name, { ...format, can: { ...format.can, load: true }, needs: CODECS[optional.name] });
  }
  registry = new Registry<Format>('format');
  for (const name of [...all.keys()].sort()) registry.add(all.get(name) as Format);
  return registry;
}

/** Adds a file format that is written in JavaScript. */
export function defineFormat<const Specs extends OptionSpecs = Record<never, never>>(
  declaration: FormatDeclaration<Specs>,
): void {
  const plugin = declaration as unknown as FormatDeclaration;
  const refuse = (reason: string): PixmillError =>
    new PixmillError('invalid-argument', `the format "${plugin.name}" ${reason}`);
  if (typeof plugin.name !== 'string' || !NAME.test(plugin.name) || plugin.name === 'script-pixels') {
    throw refuse('needs another name, of lower-case letters, digits and hyphens');
  }
  const format = formatFrom(plugin);
  if (!format.can.load && !format.can.save) throw refuse('needs load, begin or save, or else implementation and can');
  if (format.signatures.some(({ bytes }) => !bytes?.length)) throw refuse('has a signature without bytes');
  if (format.extensions.length === 0 || !format.extensions.every((extension) => NAME.test(extension))) {
    throw refuse('needs extensions of letters, digits and hyphens');
  }
  const rival = format.extensions.map(formatOfExtension).find((other) => other && other.name !== format.name);
  if (rival) throw refuse(`has an extension that belongs to ${rival.summary}; choose another`);
  formats().add(format);
  plugins.push(plugin);
}

export function pluginFormats(): readonly FormatDeclaration[] {
  return plugins;
}

/** The declaration that writes a format, unless the engine does. */
export function saverNamed(name: string): FormatDeclaration | undefined {
  const isSaver = (format: FormatDeclaration): boolean => format.name === name && abilitiesOf(format).save;
  return OPTIONAL_FORMATS.find(isSaver) ?? plugins.find(isSaver);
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
