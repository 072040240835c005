import path from 'node:path';
import { inspect, type LayerInfo, type Recipe } from 'pixmill';
import { runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { pixelAt, rgbaOf } from '../support/pictures.js';
import { buildXcf, PROP, property, words, type XcfLayer } from '../xcf/build-xcf.js';

export const [RED, GREEN, BLUE, WHITE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 255, 255],
];

const at = (x: number, y: number) => property(PROP.offsets, words(x, y));
const within = (...steps: number[]) => property(PROP.path, words(...steps));
const hidden = property(PROP.visible, words(0));
const group = property(PROP.group);

/** 40 by 30. "Body" has an opacity of 0.6, and "Spare" is hidden. */
export const SCENE: XcfLayer[] = [
  { name: 'Stamp', size: [2, 2], color: WHITE, properties: [at(11, 11), property(PROP.tag, words(2))] },
  { name: 'Body', properties: [group, property(PROP.opacity, words(153))] },
  { name: 'Head.jpg', size: [10, 6], color: RED, properties: [within(1, 0), at(10, 10), property(PROP.selected)] },
  { name: 'Arm', size: [4, 8], color: GREEN, properties: [within(1, 1), at(38, 20), hidden] },
  { name: 'Spare', size: [4, 4], mask: 51, properties: [group, hidden] },
  { name: 'Hat', size: [4, 4], color: GREEN, properties: [within(2, 0)] },
  { name: 'Empty', properties: [group] },
  { name: 'Sky', color: BLUE, properties: [property(PROP.tag, words(1))] },
];

export const sceneFile = (layers = SCENE) => buildXcf(layers, { size: [40, 30] });

export const pathsOf = (layers: LayerInfo[], parent = ''): string[] =>
  layers.flatMap(({ name, children }) => [parent + name, ...pathsOf(children, `${parent}${name}/`)]);

/** Runs a recipe on `scene.xcf`, or on `files`. */
export async function runOn(recipe: Recipe, files: Record<string, Uint8Array> = { 'scene.xcf': sceneFile() }) {
  const report = await runIn(folderWith(files), { inputs: Object.keys(files), ...recipe });
  const fileOf = (name: string) => path.join(report.out, name);
  return {
    ...report,
    fileOf,
    info: (name: string) => inspect(fileOf(name)),
    /** The size of an output, and its pixels at these places. */
    async look(name: string, ...places: [number, number][]) {
      const picture = await rgbaOf(fileOf(name));
      return [`${picture.width}x${picture.height}`, ...places.map(([x, y]) => pixelAt(picture, x, y))];
    },
  };
}
