import { KERNELS } from '../document/graph.js';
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

/** In place of a format: the input's own bytes. */
export const COPY = 'copy';

export const SHEET_OPTIONS = {
  layout: {
    type: 'choice',
    values: ['grid', 'pack'],
    default: 'grid',
    summary: "A contact sheet, or a packed atlas with TexturePacker's JSON",
  },
  margin: { type: 'length', summary: 'Room at the edges; if unset, 4% of the shorter side in a grid, 0 in an atlas' },
  gap: { type: 'length', summary: 'Room between pictures; if unset, 2% of the shorter side in a grid, 0 in an atlas' },
  page: { type: 'string', default: 'a4', summary: "A grid's size: a3, a4, a5, letter, legal, tabloid, or 1920x1080" },
  landscape: { type: 'boolean', default: false, summary: 'Turns an upright page' },
  columns: { type: 'integer', min: 1, max: 1000, default: 4, summary: 'Pictures across a page' },
  rows: { type: 'integer', min: 1, max: 1000, summary: 'Pictures down a page; as many as make square cells if unset' },
  caption: { type: 'pattern', summary: 'The text under each picture of a grid' },
  captionSize: { type: 'length', summary: 'Its font size; 8pt on A4 if unset' },
  font: { type: 'string', default: 'sans-serif', summary: 'Its font: an installed family' },
  trim: { type: 'boolean', default: false, summary: "Packs only what is not a sprite's transparent border" },
  extrude: { type: 'integer', min: 0, max: 64, default: 0, summary: "Repeats each sprite's edge this far outwards" },
  maxSide: { type: 'integer', min: 1, default: 4096, summary: 'The longest side of an atlas; more sprites make more' },
  powerOfTwo: { type: 'boolean', default: false, summary: 'Makes both sides of an atlas powers of two' },
} as const satisfies OptionSpecs;

export const TABLE_OPTIONS = {
  file: { type: 'file', required: true, summary: 'A CSV, TSV or .xlsx file whose rows go with the items' },
  key: { type: 'string', summary: 'The heading of the column that names the files or layers' },
  unmatched: {
    type: 'choice',
    values: ['fail', 'skip', 'keep'],
    default: 'fail',
    summary: 'Whether a picture without a row fails, is left out, or has empty cells',
  },
  sheet: { type: 'string', summary: "A workbook's sheet; the first that has the columns if unset" },
  encoding: { type: 'string', summary: 'The encoding of a table that is neither Unicode nor windows-1252' },
} as const satisfies OptionSpecs;

/** At the top of a recipe, these are the defaults of all its exports. */
export const EXPORT_OPTIONS = {
  folder: { type: 'file', summary: 'The output folder' },
  besideInput: { type: 'boolean', default: false, summary: "Writes each output in its input's folder" },
  subfolder: { type: 'pattern', summary: 'A pattern for folders inside the output folder; a slash divides them' },
  name: { type: 'pattern', summary: 'The name pattern; [image name] if unset, [layer name] in export-layers' },
  ...ENCODING_OPTIONS,
  format: {
    type: 'list',
    of: { type: 'string' },
    keepsOne: true,
    summary: "The formats to write, or copy for the input's bytes; its own format if unset and writable, else png",
  },
  widths: { type: 'list', of: { type: 'integer', min: 1 }, summary: 'Writes each of these widths, but never enlarges' },
  scales: { type: 'list', of: { type: 'number', min: 0.001, max: 1000 }, summary: 'Writes it times each of these' },
  interpolation: { type: 'choice', values: KERNELS, default: 'lanczos3', summary: 'The filter of widths and scales' },
  sidecars: { type: 'list', of: { type: 'string' }, summary: 'Extensions of companion files that are copied along' },
  overwrite: {
    type: 'choice',
    values: ['ask', 'replace', 'skip', 'rename-new', 'rename-existing', 'update'],
    summary: 'What to do when an output exists; ask at a terminal if unset, else rename-new',
  },
  compare: {
    type: 'choice',
    values: ['date', 'content'],
    default: 'date',
    summary: 'Whether an update goes by the sizes and dates of files, or by their bytes',
  },
  prune: { type: 'boolean', default: false, summary: 'Has an update remove its outputs that are no longer made' },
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
    values: ['each-item', 'each-top-level', 'single-image', 'sheet'],
    default: 'each-item',
    summary: 'One file per item, one with many pages per top-level folder or group, one for all, or sheets',
  },
  singleImageName: {
    type: 'pattern',
    summary: 'The name of a single image or a sheet; Untitled if unset, [image name] for layers',
  },
  sheet: { type: 'object', options: SHEET_OPTIONS, summary: 'How the export mode sheet arranges the items' },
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
  sort: {
    type: 'choice',
    values: ['name', 'date-taken', 'modified', 'size'],
    default: 'name',
    summary: 'The order of the inputs',
  },
  reverse: { type: 'boolean', default: false, summary: 'Takes the inputs in the opposite order' },
  table: { type: 'object', options: TABLE_OPTIONS, summary: 'A table whose cells patterns and constraints can use' },
  each: {
    type: 'choice',
    values: ['item', 'row'],
    default: 'item',
    summary: 'With row, every row of the table makes an item, so one picture may make several',
  },
  assets: {
    type: 'boolean',
    default: false,
    summary: 'In export-layers, writes the files that layer names such as "200% icon@2x.png" ask for',
  },
  manifest: {
    type: 'file',
    summary: "A JSON file to write with each picture's outputs and placeholder, or each exported layer's offset",
  },
  report: { type: 'file', summary: 'A .csv or .json file to write with what became of every item and row' },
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
