import { DEFAULT_MAX_PIXELS } from '../engine/session.js';
import { LOAD_OPTIONS } from '../formats/builtin-options.js';
import { MODES } from '../options/mode.js';
import type { OptionSpecs } from '../options/spec.js';

// Each of these is a key of a recipe and, in kebab-case, a flag of the command line.

export const RECIPE_VERSION = 1;

/** How one picture is encoded: all that `transform` takes beside its procedures and the format's own options. */
export const ENCODING_OPTIONS = {
  format: { type: 'string', summary: "The format to write; the input's own if unset and writable, else png" },
  metadata: {
    type: 'choice',
    values: ['all', 'no-location', 'copyright', 'none'],
    default: 'all',
    summary: 'Which EXIF, XMP and IPTC data is kept',
  },
  profile: {
    type: 'choice',
    values: ['keep', 'srgb'],
    default: 'keep',
    summary: 'Keeps pixels and colour profile as they are, or converts to sRGB',
  },
  background: { type: 'color', default: 'white', summary: 'What shows through in a format without alpha' },
  density: { type: 'number', min: 1, max: 65535, summary: "Pixels per inch to record; the input's if unset" },
  delay: { type: 'integer', min: 0, max: 655350, summary: "Milliseconds per frame; the input's if unset, else 100" },
  loop: {
    type: 'integer',
    min: 0,
    max: 65535,
    summary: "How often an animation plays, 0 for ever; the input's if unset",
  },
  maxSize: { type: 'byte-size', summary: 'Lowers the quality until the file is no larger, or fails the item' },
  minQuality: {
    type: 'integer',
    min: 1,
    max: 100,
    summary: 'With max-size, fails an item rather than go below this quality',
  },
  keepSmaller: {
    type: 'boolean',
    default: false,
    summary: 'Copies an input that needs no change, where that is smaller',
  },
} as const satisfies OptionSpecs;

/** At the top of a recipe, these are the defaults of all its exports. */
export const EXPORT_OPTIONS = {
  folder: { type: 'file', summary: 'The output folder' },
  besideInput: { type: 'boolean', default: false, summary: "Writes each output in its input's folder" },
  name: { type: 'pattern', summary: 'The name pattern; [image name] if unset, [layer name] in export-layers' },
  ...ENCODING_OPTIONS,
  overwrite: {
    type: 'choice',
    values: ['ask', 'replace', 'skip', 'rename-new', 'rename-existing', 'update'],
    summary: 'What to do when an output exists; ask at a terminal if unset, else rename-new',
  },
  inPlace: { type: 'boolean', default: false, summary: 'Lets an output replace its own input' },
  force: {
    type: 'boolean',
    default: false,
    summary: 'With in-place, replaces a document even if part of it is not kept',
  },
  canvas: {
    type: 'choice',
    values: ['layer', 'image'],
    default: 'layer',
    summary: "Whether an exported layer has its own size or its document's",
  },
  keepInputFolder: { type: 'boolean', default: false, summary: "Adds an input folder's own name to output paths" },
  originalExtension: {
    type: 'boolean',
    default: false,
    summary: "Takes format and extension from each item's name, where that can be written",
  },
  extension: { type: 'string', summary: "The extension to write, such as JPG; the format's own if unset" },
  lowercaseExtension: { type: 'boolean', default: false, summary: 'Writes .jpg for .JPG' },
  split: { type: 'boolean', default: false, summary: 'Writes each page or frame as a file of its own' },
  exportMode: {
    type: 'choice',
    values: ['each-item', 'each-top-level', 'single-image'],
    default: 'each-item',
    summary: 'One file per item, one with many pages per top-level folder or group, or one for all',
  },
  singleImageName: {
    type: 'pattern',
    summary: 'The name of a single image; Untitled if unset, [image name] for layers',
  },
  keepDate: { type: 'boolean', default: false, summary: "Gives each output its input's modification date" },
  sync: { type: 'boolean', default: false, summary: 'Has each output on the disk before it counts as written' },
} as const satisfies OptionSpecs;

/** How inputs are decoded. */
export const DECODING_OPTIONS = {
  composite: {
    type: 'choice',
    values: ['auto', 'layers'],
    default: 'auto',
    summary: "Takes a layered document's own flat picture where it is real, or always renders the layers",
  },
  exact: { type: 'boolean', default: false, summary: 'Decodes at full size before shrinking, which is slower' },
  load: { type: 'object', options: LOAD_OPTIONS, summary: 'How inputs are read' },
  maxPixels: { type: 'integer', min: 1, default: DEFAULT_MAX_PIXELS, summary: 'Refuses a picture with more pixels' },
  maxAnimationPixels: {
    type: 'integer',
    min: 1,
    summary: 'Refuses an animation with more pixels in all its frames; 8 times max-pixels if unset',
  },
} as const satisfies OptionSpecs;

export const BATCH_OPTIONS = {
  mode: { type: 'choice', values: MODES, default: 'convert', summary: 'Whether the items are files or layers' },
  inputs: { type: 'list', of: { type: 'file' }, summary: 'Files, folders and globs' },
  plugins: {
    type: 'list',
    of: { type: 'file' },
    summary: 'Modules that define procedures, constraints, fields or formats',
  },
  ...DECODING_OPTIONS,
  manifest: {
    type: 'file',
    summary: "In export-layers, a JSON file to write with each output's name, offset and size",
  },
  failFast: { type: 'boolean', default: false, summary: 'Stops at the first item that fails' },
  jobs: { type: 'integer', min: 1, max: 1024, summary: 'How many items are processed at once; one per CPU if unset' },
  maxMemory: { type: 'byte-size', summary: 'What running jobs may use together; half of what there is if unset' },
  isolate: {
    type: 'boolean',
    default: false,
    summary: 'Opens pictures in a child process, so that a crash fails one item',
  },
  timeout: {
    type: 'number',
    min: 0.01,
    max: 1_000_000,
    summary: 'Fails an item that takes more seconds; implies isolate',
  },
  queue: { type: 'string', summary: 'The redis:// address through which workers get the jobs' },
} as const satisfies OptionSpecs;

export const PROCEDURE_OPTIONS = {
  enabled: { type: 'boolean', default: true, summary: 'False leaves the step out' },
  previewed: { type: 'boolean', default: true, summary: "False leaves it out of the web page's previews only" },
} as const satisfies OptionSpecs;

export const CONSTRAINT_OPTIONS = {
  ...PROCEDURE_OPTIONS,
  negate: { type: 'boolean', default: false, summary: 'Chooses what would otherwise be left out' },
  parents: { type: 'boolean', default: false, summary: 'Each folder or group around the item must pass too' },
} as const satisfies OptionSpecs;
