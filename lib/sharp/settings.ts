import type { Arguments } from '../engine/job.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Color } from '../options/color.js';
import type { Input } from './input-options.js';
import type { Picture } from './picture.js';
import type { Term } from './program.js';
import type { OutputInfo } from './results.js';

/** sharp's fixed order. Whatever the order of the calls, each step happens once, at its place here. */
export const ORDER = [
  'turnFirst',
  'trim',
  'extractFirst',
  'orientLate',
  'flatten',
  'darken',
  'resize',
  'greyscale',
  'turn',
  'joinChannel',
  'frame',
  'tilt',
  'extract',
  'affine',
  'extend',
  'median',
  'threshold',
  'dilate',
  'erode',
  'blur',
  'unflatten',
  'convolve',
  'recomb',
  'modulate',
  'sharpen',
  'composite',
  'brighten',
  'linear',
  'normalise',
  'clahe',
  'boolean',
  'bandbool',
  'tint',
  'removeAlpha',
  'ensureAlpha',
  'toColourspace',
  'extractChannel',
  'toProfile',
  'negate',
] as const;
export type Stage = (typeof ORDER)[number];

export type Pages = readonly [Picture, ...Picture[]];

export interface Asker {
  /** Has the engine compute these now, and gives all their samples. */
  ask(...terms: Term[]): Promise<number[]>;
}

/** What steps are given while one output is planned. */
export interface Run extends Asker {
  readonly settings: Settings;
  /** The engine's name for the input's format. */
  readonly inputFormat: string;
  /** What steps report. */
  readonly info: Partial<OutputInfo>;
  /** How many times smaller sharp would have decoded the input. */
  reduction: number;
  /** Whether it would then have had any scaling left to do. */
  isResampled: boolean;
  /** A further input, as one picture in the pipeline's colour space. */
  open(input: Input): Promise<Picture>;
}

export type Step = (pages: Pages, run: Run) => Pages | Promise<Pages>;

export interface Kept {
  readonly exif?: boolean;
  readonly xmp?: boolean;
  readonly iptc?: boolean;
  readonly profile?: boolean;
}

/** All that the calls so far have said. Immutable, so a clone starts with its parent's. */
export interface Settings {
  readonly steps: { readonly [Name in Stage]?: Step | undefined };
  readonly autoOrient?: boolean;
  /** Clockwise. */
  readonly angle?: number;
  readonly flip?: boolean;
  readonly flop?: boolean;
  /** Orientation, and turning, come before the first extract because they were asked for before it. */
  readonly orientsFirst?: boolean;
  readonly turnsFirst?: boolean;
  readonly cornerColour?: Color;
  /** The options of `resize`, most of which a later call keeps. */
  readonly resizing?: Arguments;
  readonly joinedChannels?: readonly Input[];
  readonly pipelineSpace?: string;
  readonly space?: string;

  /** The format to write, whatever the input and the file's name are. */
  readonly format?: string;
  readonly tileFormat?: string;
  /** By format. */
  readonly saveOptions: Readonly<Record<string, Arguments>>;
  readonly kept: Kept;
  /** Header fields of libvips to write, such as EXIF tags. */
  readonly fields?: Arguments;
  readonly replacesExif?: boolean;
  readonly density?: number;
  readonly gainMap?: 'keep' | 'make';
  /** Seconds. */
  readonly timeout?: number | undefined;
}

/** What a method gives. Steps, save options and what is kept add to those there are. */
export type Change = Partial<Settings> & { readonly warning?: string | false | undefined };

export const NO_SETTINGS: Settings = { steps: {}, saveOptions: {}, kept: {} };

export function changed(settings: Settings, { warning: _, steps, saveOptions, kept, ...rest }: Change): Settings {
  return Object.assign({}, settings, rest, {
    steps: steps ? Object.assign({}, settings.steps, steps) : settings.steps,
    saveOptions: saveOptions ? Object.assign({}, settings.saveOptions, saveOptions) : settings.saveOptions,
    kept: kept ? Object.assign({}, settings.kept, kept) : settings.kept,
  });
}

type PageChange = (picture: Picture, run: Run, page: number) => Picture;

export const listOf = (count: number, make: (index: number) => Picture): Pages =>
  Array.from({ length: count }, (_, index) => make(index)) as unknown as Pages;

export const mapPages = (pages: Pages, change: (picture: Picture, page: number) => Picture): Pages =>
  pages.map(change) as unknown as Pages;

/** A step that does the same to each page. */
export const each =
  (change: PageChange): Step =>
  (pages, run) =>
    mapPages(pages, (picture, page) => change(picture, run, page));

/** The same for a change that has to ask the engine something. */
export const eachInTime =
  (change: (picture: Picture, run: Run) => Promise<Picture>): Step =>
  (pages, run) =>
    Promise.all(pages.map((picture) => change(picture, run))) as Promise<unknown> as Promise<Pages>;

/** The whole of most methods. False takes the step back. */
export const at = (stage: Stage, change: PageChange | false): Change => ({
  steps: { [stage]: change ? each(change) : undefined },
});

export const failure = (message: string): PixmillError => new PixmillError('operation-failed', message);

export function onlyPage(pages: Pages, what: string): Picture {
  if (pages.length > 1)
    throw failure(`${what} takes one page, and there are ${pages.length}; open the input without \`animated\``);
  return pages[0];
}
