import type { Rect, Size } from '../../engine/header.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { fillTemplate, parseInteger, splitTemplate } from '../arguments.js';
import { defineField } from '../field.js';

const MOST_DECIMALS = 20;

/** For each layer token: the layer's value, and the side of the canvas that it is a fraction of. */
const LAYER_TOKENS = new Map<string, readonly [keyof Rect, keyof Size]>([
  ['lw', ['width', 'width']],
  ['lh', ['height', 'height']],
  ['lx', ['x', 'width']],
  ['ly', ['y', 'height']],
]);

/** Rounded half to even, in the shortest form that has a decimal: `1.0`, `0.54`. */
function formatFraction(value: number, decimals: number): string {
  const isTie = Math.abs(value * 2 ** (decimals + 1)) % 2 === 1;
  const scale = 10 ** decimals;
  const rounded = isTie ? (2 * Math.round((value * scale) / 2)) / scale : Number(value.toFixed(decimals));
  return Number.isInteger(rounded) ? `${rounded}.0` : String(rounded);
}

/** Nothing for an unknown measure. */
function parseMeasure(measure: string): ((value: number, whole: number) => string) | undefined {
  if (measure === '%px') return (value) => String(value);
  if (!measure.startsWith('%pc')) return undefined;
  const decimals = Math.min(Math.max(parseInteger(measure.slice(3)) ?? 2, 0), MOST_DECIMALS);
  return (value, whole) => formatFraction(value / whole, decimals);
}

defineField({
  name: 'attributes',
  summary: 'The size of the image, and the size and place of the layer',
  arguments: [
    {
      name: 'template',
      summary: "`%iw` and `%ih` are the image's size; `%lw`, `%lh`, `%lx` and `%ly` the layer's size and offset",
      required: true,
    },
    {
      name: 'measure',
      summary: "`%pc` gives the layer's values as fractions of the image; `%pc1` rounds them to one decimal",
      default: '%px',
    },
  ],
  examples: ['[attributes, %iwx%ih]', '[attributes, %lw-%lh, %pc]'],
  prepare([template = '', measureName = '']) {
    const measure = parseMeasure(measureName);
    return { pieces: splitTemplate(template, ['iw', 'ih', ...(measure ? LAYER_TOKENS.keys() : [])]), measure };
  },
  render({ canvas, layer }, { pieces, measure }) {
    if (!canvas) throw new PixmillError('invalid-argument', "the image's size is not known here");
    const rect = layer ?? { x: 0, y: 0, width: canvas.width, height: canvas.height };
    return fillTemplate(pieces, (token) => {
      const keys = LAYER_TOKENS.get(token);
      if (keys && measure) return measure(rect[keys[0]], canvas[keys[1]]);
      return token === 'iw' ? canvas.width : canvas.height;
    });
  },
});

defineField({
  name: 'output size',
  summary: 'The size that is written, after all procedures',
  arguments: [{ name: 'template', summary: '`%w` is the width and `%h` the height', default: '%wx%h' }],
  examples: ['[output size]', '[output size, %ww]'],
  needs: ['output-size'],
  prepare: ([template = '']) => splitTemplate(template, ['w', 'h']),
  render({ outputSize }, pieces) {
    if (!outputSize) throw new PixmillError('invalid-argument', "the output's size is known only to an export's name");
    return fillTemplate(pieces, (token) => (token === 'w' ? outputSize.width : outputSize.height));
  },
});

defineField({
  name: 'scale',
  summary: "Which of an export's `scales` is written",
  examples: ['@[scale]x'],
  needs: ['scale'],
  render: ({ scale = 1 }) => scale,
});
