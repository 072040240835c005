import type { StoredLayer, Unrendered } from '../engine/layer.js';
import type { Layer } from './document.js';
import { effectOf } from './filters.js';

/** What each code of a reader means, as the subject of a sentence. `%` stands for the detail. */
const WORDING: Readonly<Record<string, string>> = {
  adjustment: 'the adjustment "%"',
  'background-color': 'the background colour beneath it',
  'blend-if': '"Blend If"',
  'blend-in-lab': 'blending in Lab',
  'blend-mode': 'the blend mode %',
  'blend-of-channels': 'blending of only some channels',
  clone: 'a clone of more than plain pixels',
  'color-space': 'the colour space %',
  'editable-effects': 'the settings of the effects',
  effect: '%',
  'effect-paint': 'the noise gradient or missing pattern of its %',
  'effect-size': 'its % of an absurd size',
  effects: 'layer effects',
  'external-tiles': 'tiles from another file',
  fill: 'a fill of noise or of a missing pattern',
  filter: 'the filter %',
  'floating-selection': 'floating on a mask or channel',
  'layer-type': 'a % layer',
  'mask-type': 'a % mask',
  'not-a-picture': 'a file that is not a picture',
  'pass-through-fill': 'the exact fill of a pass-through group',
  'placed-without-pixels': 'a smart object without stored pixels',
  'text-without-pixels': 'text without stored pixels',
  'unknown-blend-mode': 'an unknown blend mode',
  'unknown-layer-type': 'an unknown kind of layer',
  'z-index': 'the z-index of its cel',
};

export function wordingOf({ code, detail }: Unrendered): string {
  return (WORDING[code] ?? code).replace('%', () => detail);
}

/** What a stored layer has that cannot be rendered: what its reader says, and the live filters that no procedure knows. */
export function unrenderedOf(stored: StoredLayer | undefined): Unrendered[] {
  const unknown = stored?.filters?.filter((filter) => filter.visible && !effectOf(filter)) ?? [];
  return [...(stored?.unrendered ?? []), ...unknown.map(({ operation }) => ({ code: 'filter', detail: operation }))];
}

/** One warning for each thing in a visible layer that cannot be rendered. */
export function unrenderedIn(layers: readonly Layer[]): string[] {
  return layers
    .filter((layer) => layer.visible)
    .flatMap((layer) => [
      ...unrenderedOf(layer.stored)
        .filter(({ code }) => !(layer.replaced && code.endsWith('-without-pixels')))
        .map((what) => `layer "${layer.name}": ${wordingOf(what)} cannot be rendered`),
      ...(layer.unrendered ?? []),
      ...unrenderedIn(layer.children ?? []),
    ]);
}
