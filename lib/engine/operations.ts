import type { Arguments } from './job.js';

type Numbers = readonly number[];
/** sRGB red, green, blue and alpha, from 0 to 255. */
type Rgba = Numbers;
type Optional<Type> = Type | undefined;
type None = Record<string, never>;

type Point = { x: number; y: number };
/** With `linear`, it works on linear light. */
type Light = { linear?: Optional<boolean> };
/** With `inks`, a CMYK picture stays CMYK. */
type Inks = { inks?: boolean };

export type TextArguments = {
  text: string;
  /** A Pango description, whose size is in pixels. */
  font: string;
  fontFile?: Optional<string>;
  /** False keeps other fonts from standing in for missing letters. */
  fallback?: boolean;
  color?: Rgba;
  align?: string;
  wrapAt?: Optional<number>;
  wrap?: string;
  lineHeight?: Optional<number>;
  letterSpacing?: Optional<number>;
  underline?: Optional<boolean>;
};
type Call = { name: string; alpha?: Optional<string>; values: Arguments };
type Program = { inputs: readonly object[]; steps: readonly object[]; results: Numbers; readsRows: boolean };

/** The arguments of each operation in native/ops. A test holds the names to the addon's, which refuses any others. */
export interface Operations {
  solid: { color: Rgba };
  raw: { channels: number; depth?: Optional<number>; data: Uint8Array; profile?: Optional<Uint8Array> };
  text: TextArguments;

  crop: Point;
  extend: Point & Inks & { color: Rgba };
  orient: { orientation: number };
  resize: Light & { kernel: string };
  rotate: Point & Inks & { angle: number; interpolation: string; outside?: Optional<number>; cutsCorners?: boolean };
  tile: Point;
  warp: { corners: Numbers; mesh?: Optional<Numbers> };

  composite: Inks & { layers: readonly object[]; colorInput: number };
  fade: Partial<Point> & { opacity: number };
  flatten: Inks & { color: Rgba };
  'layer-effect': Point & { effect: object; scale: number; isMask: boolean };
  'round-corners': { radius: number };
  silhouette: { shape: string; radius: number; color: Rgba };

  blur: Point & Light;
  'box-blur': { radius: number };
  sharpen: Light & { sigma: number; amount: number; threshold: number };

  tone: { colour: ArrayBufferView; alpha?: Optional<ArrayBufferView> };
  'channel-matrix': Light & { matrix: readonly Numbers[] };
  'color-balance': { shifts: readonly Numbers[]; preserveLuminosity: boolean };
  'color-to-alpha': { color: Rgba; transparentBelow: number; opaqueAbove: number };
  colorize: { hsl: Numbers };
  'convert-profile': { profile: Optional<string | Uint8Array>; intent: string };
  equalize: None;
  grey: Light & { weights: Numbers; extremes: Numbers };
  'hue-saturation': { ranges: readonly Numbers[]; overlap: number };
  'invert-value': None;
  quantise: { palette: string; colors: number; dither: boolean };
  'shift-lch': { shift: Numbers; scale: number };
  'stretch-chroma': None;
  'stretch-contrast': Light & { keepColors: boolean };
  'stretch-hsv': None;
  'white-balance': { tail: number };
  'whiten-background': { tolerance: number; shadows: boolean; enclosed: boolean };

  gegl: { operation: string; settings: readonly string[] };
  vips: Call;
  program: Program;
  'row-program': Program;

  // These answer with numbers.
  'find-content': { tolerance: number; dust?: Optional<number>; onTransparency?: Optional<boolean> };
  'find-interest': { width: number; height: number; by: string };
  'locate-text': TextArguments;
  'measure-text': TextArguments;
  'measure-vips': Call;
}

/** The nodes that the planner itself knows. */
interface Structure {
  load: { frame: number };
  'load-layer': { ref: unknown };
  reuse: None;
}

export type OperationName = keyof (Operations & Structure);
export type ArgumentsOf<Name extends OperationName> = Readonly<(Operations & Structure)[Name]>;
