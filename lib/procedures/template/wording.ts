import type { Placed } from '../../document/filters.js';
import { operation } from '../../document/graph.js';
import type { TextContent } from '../../engine/layer.js';
import type { TextArguments } from '../../engine/operations.js';
import { ask, type Reader } from '../ask.js';
import { type Font, fontNamed } from '../overlay/font.js';
import type { ProcedureSetup } from '../procedure.js';
import { cornersOf, laidBetween, type Point } from './laying.js';

// New wording in the style of a text layer.

const ALIGNMENTS = { left: 'low', center: 'centre', right: 'high' } as const;
const STYLE = /(?:ultra|extra|semi|demi)?(?:thin|light|medium|bold|heavy|black|condensed)|italic|oblique|it$/gi;
const LARGEST_SIZE = 5000;
const SMALLEST_SHRINK = 0.2;

/** What a PostScript name such as "Arial-BoldItalicMT" says, as a font is asked for by name. */
function partsOf(postScriptName: string): { family: string; style: string } {
  const [, family = '', rest = ''] = /^([^-]*)-?(.*)$/s.exec(postScriptName.replaceAll(/[^\p{L}\p{N} -]/gu, '')) ?? [];
  const words = rest.replace(/(PS)?MT$/, '').match(STYLE) ?? [];
  const style = words
    .map((word) => word.replace(/^it$/i, 'Italic').replace(/^(ultra|extra|semi|demi)/i, '$1-'))
    .join(' ');
  return { family: family.replace(/(PS)?(MT)?$/, '').replaceAll(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '), style };
}

export interface FoundFont extends Font {
  readonly isSubstitute?: boolean;
}

/** Finds each of a document's fonts once. */
export function fontFinder(setup: ProcedureSetup): (postScriptName: string) => Promise<FoundFont> {
  const found = new Map<string, Promise<FoundFont>>();
  const find = async (name: string): Promise<FoundFont> => {
    const { family, style } = partsOf(name);
    const substitute = async (): Promise<FoundFont> => ({
      ...(await fontNamed(`sans-serif ${style}`, setup)),
      isSubstitute: true,
    });
    return family.trim() === '' ? substitute() : fontNamed(`${family} ${style}`, setup).catch(substitute);
  };
  return (name) => {
    const font = found.get(name) ?? find(name);
    found.set(name, font);
    return font;
  };
}

/** The ink of a text, from the top left of its layout. */
interface Ink {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

async function inkOf(reader: Reader, args: TextArguments): Promise<Ink> {
  const [x = 0, y = 0, width = 1, height = 1] = await ask(reader, 'locate-text', 4, [], args);
  return { x, y, width, height };
}

export interface Wording {
  readonly text: string;
  readonly font: Font;
  readonly style: TextContent;
  /** From the file's canvas to the document's. */
  readonly place: (point: Point) => Point;
  /** Makes the text smaller until it fits its paragraph's box, or else this width on the canvas. */
  readonly shrinksTo?: number | undefined;
}

/** Draws texts, and remembers the height of each font's letters. */
export class Typesetter {
  readonly #ascenders = new Map<string, Promise<Ink>>();

  async set(reader: Reader, wording: Wording): Promise<Placed & { readonly overflows: boolean }> {
    const { transform, stretch, box, align } = wording.style;
    const [xx, xy, yx, yy, dx, dy] = transform;
    const onCanvas = ([x, y]: Point): Point => wording.place([xx * x + yx * y + dx, xy * x + yy * y + dy]);
    const [[originX, originY], [belowX, belowY]] = [onCanvas([0, 0]), onCanvas([0, 1])];
    // The text is drawn at the size at which it is seen. These are its pixels for each of the layer's own units.
    const down = Math.hypot(belowX - originX, belowY - originY);
    const across = (down * stretch[1]) / stretch[0];

    for (let shrink = 1; ; shrink *= 0.92) {
      const args = argumentsOf(wording, down, across, shrink);
      const [ink, ascender] = await Promise.all([inkOf(reader, args), this.#ascender(reader, args)]);
      // In a box the first line hangs from the top; without one it stands on the origin.
      const top = box ? box.y * down - ascender.y : -(ascender.y + ascender.height);
      const start = align === 'left' ? ink.x : align === 'right' ? -ink.width : -ink.width / 2;
      const area = { ...ink, x: box ? box.x * across + ink.x : start, y: top + ink.y };
      const overflows = box
        ? area.y + area.height > (box.y + box.height) * down + ascender.height / 2 || ink.width > box.width * across + 1
        : ink.width > (wording.shrinksTo ?? Number.POSITIVE_INFINITY) + 1;
      if (overflows && wording.shrinksTo !== undefined && shrink > SMALLEST_SHRINK) continue;
      const corners = cornersOf(area).map(([x, y]) => onCanvas([x / across, y / down]));
      return { ...laidBetween(operation('text', ink, [], args), corners), overflows };
    }
  }

  /** A "d" stands on the baseline, and is as high as Photoshop takes a first line to be. */
  #ascender(reader: Reader, { font, fontFile, lineHeight }: TextArguments): Promise<Ink> {
    const args = { text: 'd', font, fontFile, lineHeight };
    const key = JSON.stringify(args);
    const ink = this.#ascenders.get(key) ?? inkOf(reader, args);
    if (this.#ascenders.size >= 256) this.#ascenders.clear();
    this.#ascenders.set(key, ink);
    return ink;
  }
}

function argumentsOf({ text, font, style }: Wording, down: number, across: number, shrink: number): TextArguments {
  const size = style.size * style.stretch[1] * down * shrink;
  if (!(size > 0 && size <= LARGEST_SIZE && across > 0 && Number.isFinite(across)))
    throw new Error(`its text would be ${Math.round(size)} pixels high; use a size from 1 to ${LARGEST_SIZE}`);
  const faux = `${style.bold ? ' Bold' : ''}${style.italic ? ' Italic' : ''}`;
  return {
    text: style.capitals ? text.toUpperCase() : text,
    font: `${font.description}${faux} ${Math.max(1, size).toFixed(2)}`,
    fontFile: font.fontFile,
    color: style.color,
    align: ALIGNMENTS[style.align],
    wrapAt: style.box && Math.max(1, Math.round(style.box.width * across)),
    lineHeight: style.leading * down * shrink,
    letterSpacing: style.tracking * size,
    underline: style.underline,
  };
}
