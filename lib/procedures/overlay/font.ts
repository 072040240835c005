import path from 'node:path';
import { ask } from '../ask.js';
import type { ProcedureSetup } from '../procedure.js';
import { type Face, faceOf } from './font-file.js';

/** What the engine's text operations need, apart from the size that follows `description`. */
export interface Font {
  readonly description: string;
  readonly fontFile?: string | undefined;
}

const STYLE_WORD =
  /^((ultra|extra|semi|demi)-?)?(thin|light|book|regular|normal|roman|medium|bold|heavy|black|italic|oblique|condensed|expanded)$/i;

/** The name as a family, and then with each further word at its end taken as style. */
function readingsOf(name: string): Face[] {
  const words = name.trim().split(/\s+/);
  const shortest = Math.max(1, words.findLastIndex((word) => !STYLE_WORD.test(word)) + 1);
  return Array.from({ length: words.length - shortest + 1 }, (_, styles) => ({
    family: words.slice(0, words.length - styles).join(' '),
    style: words.slice(words.length - styles).join(' '),
  }));
}

/** libvips draws a missing family in another without a word. Only one that exists looks the same whatever follows it. */
async function isAvailable(
  { family, style }: Face,
  fontFile: string | undefined,
  setup: ProcedureSetup,
): Promise<boolean> {
  const drawnBefore = (other: string): Promise<number[]> =>
    ask(setup, 'measure-text', 3, [], {
      text: 'Wig 1.',
      font: `${family},${other}, ${style} 40`,
      fontFile,
      fallback: false,
    });
  return String(await drawnBefore('monospace')) === String(await drawnBefore('serif'));
}

/** Without any font every character is a box of one height. */
async function hasAnyFont(setup: ProcedureSetup): Promise<boolean> {
  const heightOf = async (text: string): Promise<number | undefined> =>
    (await ask(setup, 'measure-text', 3, [], { text, font: 'sans-serif 40' }))[1];
  return (await heightOf('.')) !== (await heightOf('W'));
}

export async function fontFromFile(file: string, setup: ProcedureSetup): Promise<Font> {
  const face = faceOf(await setup.readFile(file));
  const fontFile = path.resolve(file);
  if (face && (await isAvailable(face, fontFile, setup).catch(() => false)))
    return { description: `${face.family}, ${face.style}`, fontFile };
  throw new Error(`${file} is not a font that can be used; give a whole .ttf, .otf or .ttc file`);
}

export async function fontNamed(name: string, setup: ProcedureSetup): Promise<Font> {
  if (!(await hasAnyFont(setup).catch(() => false)))
    throw new Error('no font is installed; install one, or give fontFile');
  for (const face of readingsOf(name)) {
    if (await isAvailable(face, undefined, setup)) return { description: `${face.family}, ${face.style}` };
  }
  const wayOut = /\.[ot]t[fc]$/i.test(name)
    ? 'give a file as fontFile'
    : 'install it, or give fontFile ("fc-list : family" lists the fonts)';
  throw new Error(`the font "${name}" is not installed; ${wayOut}`);
}
