import { newLayer } from '../../document/document.js';
import { operation, type Pixels, reuse } from '../../document/graph.js';
import type { TextArguments } from '../../engine/operations.js';
import { ask, type Reader } from '../ask.js';
import { PLACEMENT_OPTIONS, place } from '../insert.js';
import { checkPositive, measure } from '../measure.js';
import { defineProcedure } from '../procedure.js';
import { addLayer } from '../tagged.js';
import { checkArrangement } from './arrangement.js';
import { fontFromFile, fontNamed } from './font.js';
import { styledText, TEXT_STYLE_OPTIONS } from './text-style.js';

const ALIGNMENTS = { left: 'low', center: 'centre', right: 'high' } as const;
const REMEMBERED_TEXTS = 64;

/** Measures each text once, as long as there are few. */
function textDrawer(): (reader: Reader, args: TextArguments) => Promise<Pixels> {
  const drawn = new Map<string, Promise<Pixels>>();
  const draw = async (reader: Reader, args: TextArguments): Promise<Pixels> => {
    const [width = 1, height = 1] = await ask(reader, 'measure-text', 3, [], args);
    return operation('text', { width, height }, [], args);
  };
  return (reader, args) => {
    const key = JSON.stringify(args);
    const pixels = drawn.get(key) ?? draw(reader, args);
    if (drawn.size >= REMEMBERED_TEXTS) drawn.clear();
    drawn.set(key, pixels);
    return pixels;
  };
}

export const insertText = defineProcedure({
  name: 'insert-text',
  summary: 'Writes text, such as a caption or a watermark, over the image',
  options: {
    text: { type: 'pattern', required: true, summary: 'The text, with fields such as [image name]; never markup' },
    font: { type: 'string', summary: 'An installed family, with any style after it; by default sans-serif' },
    fontFile: { type: 'file', summary: 'A .ttf, .otf or .ttc file, instead of an installed font' },
    size: { type: 'length', default: '4%', summary: "The font size; a percentage is of the canvas's height" },
    color: { type: 'color', default: 'black', summary: 'The colour of the text' },
    align: {
      type: 'choice',
      values: ['left', 'center', 'right'],
      default: 'left',
      summary: 'How several lines line up',
    },
    width: { type: 'length', summary: 'Wraps lines that are wider than this' },
    ...TEXT_STYLE_OPTIONS,
    position: {
      type: 'choice',
      values: ['foreground', 'background'],
      default: 'foreground',
      summary: 'Over or under the image',
    },
    ...PLACEMENT_OPTIONS,
    anchor: { ...PLACEMENT_OPTIONS.anchor, default: 'bottom-right', summary: 'Where it sits on the canvas' },
  },
  async prepare(options, setup) {
    const { font, fontFile, size, width } = options;
    checkPositive({ size, width });
    checkArrangement(options);
    if (font !== undefined && fontFile !== undefined) throw new Error('give font or fontFile, not both');
    const found = await (fontFile === undefined
      ? fontNamed(font ?? 'sans-serif', setup)
      : fontFromFile(fontFile, setup));
    return { options, font: found, pattern: setup.pattern(options.text), draw: textDrawer() };
  },
  async apply(context, { options, font, pattern, draw }) {
    const { document, mode } = context;
    const text = (await context.render(pattern)).replaceAll(/[^\P{Cc}\n\t]/gu, '');
    if (!/[^\s\p{Cf}]/u.test(text)) return;
    const fontSize = Math.max(1, measure(options.size, 'y', document, document));
    const letters = await draw(context, {
      text,
      font: `${font.description} ${fontSize}`,
      fontFile: font.fontFile,
      color: options.color,
      align: ALIGNMENTS[options.align],
      wrapAt: options.width && measure(options.width, 'x', document, document),
    });
    const layer = newLayer(text, styledText(letters, fontSize, document, options));
    place(layer, document, { ...options, size: undefined }, false);
    layer.pixels &&= reuse(layer.pixels);
    addLayer(document, layer, options.position, mode);
  },
});
