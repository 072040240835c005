import { type Document, newLayer } from '../../document/document.js';
import { extend, operation, type Pixels, solid } from '../../document/graph.js';
import { renderLayers, TRANSPARENT } from '../../document/render.js';
import type { Color } from '../../options/color.js';
import { type Length, parseLength } from '../../options/length.js';
import type { ParsedOptions } from '../../options/spec.js';
import { measure } from '../measure.js';

// What keeps a text legible on any picture. Percentages are of the font size, so a style suits text of any size.

export const TEXT_STYLE_OPTIONS = {
  box: { type: 'color', summary: 'The colour of a box behind the text' },
  padding: { type: 'length', summary: 'Room around the text; with a box, 40% of the font size if unset' },
  outline: { type: 'color', summary: 'The colour of a line around the letters' },
  outlineWidth: { type: 'length', default: '6%', summary: 'Its width; a percentage is of the font size' },
  shadow: { type: 'color', summary: 'The colour of a shadow under the letters' },
  shadowOffset: { type: 'length', default: '6%', summary: 'How far right and down it falls' },
  shadowBlur: { type: 'length', default: '6%', summary: 'The standard deviation of its blur' },
} as const;

const BOX_PADDING = parseLength('40%') as Length;
/** In standard deviations. */
const BLUR_REACH = 3;

function padded(pixels: Pixels, margin: number): Pixels {
  const size = { width: pixels.width + 2 * margin, height: pixels.height + 2 * margin };
  return extend(pixels, size, margin, margin, TRANSPARENT);
}

const silhouette = (pixels: Pixels, radius: number, color: Color): Pixels =>
  operation('silhouette', pixels, [pixels], { shape: 'circle', radius, color });

export function styledText(
  letters: Pixels,
  fontSize: number,
  document: Document,
  { box, padding, outline, shadow, ...lengths }: ParsedOptions<typeof TEXT_STYLE_OPTIONS>,
): Pixels {
  const lengthOf = (length: Length): number => measure(length, 'y', { width: fontSize, height: fontSize }, document);
  const lineWidth = outline ? Math.max(1, lengthOf(lengths.outlineWidth)) : 0;
  const [offset, blur] = shadow ? [lengthOf(lengths.shadowOffset), Math.max(0, lengthOf(lengths.shadowBlur))] : [0, 0];
  const room = padding ? Math.max(0, lengthOf(padding)) : box ? lengthOf(BOX_PADDING) : 0;
  const shadowReach = Math.abs(offset) + BLUR_REACH * blur;
  // A box is as large as it is asked to be, and a shadow ends at its edge.
  const text = padded(letters, lineWidth + (box ? room : Math.max(room, shadowReach)));

  const layers = [newLayer('letters', text)];
  if (outline) layers.push(newLayer('outline', silhouette(text, lineWidth, outline)));
  if (shadow) {
    const shape = silhouette(text, lineWidth, shadow);
    const soft = blur > 0 ? operation('blur', shape, [shape], { x: blur, y: blur }) : shape;
    layers.push(newLayer('shadow', soft, offset, offset));
  }
  if (box) layers.push(newLayer('box', solid(text, box)));
  return renderLayers(layers, { x: 0, y: 0, width: text.width, height: text.height });
}
