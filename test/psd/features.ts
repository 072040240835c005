import type { AdjustmentLayer, Layer } from 'ag-psd';
import { be, join } from '../support/binary.js';
import { plain, psdOf, rectanglePath } from './build-psd.js';

const RED = [255, 0, 0, 255];
const px = (value: number) => ({ units: 'Pixels', value }) as const;

/** A document whose pattern `id` is 2 by 1 pixels: red, then blue. ag-psd writes none, so it is spliced in. */
export function withPattern(layers: Layer[], id: string) {
  const area = be(4, 0, 0, 1, 2);
  const channels = [
    [255, 0],
    [0, 0],
    [0, 255],
  ].map((samples) => join(be(4, 1, 25, 8), area, be(2, 8), be(1, 0, ...samples)));
  const arrays = join(area, be(4, 3), ...channels, be(4, 0, 0));
  const pattern = join(
    be(4, 1, 3),
    be(2, 1, 2),
    be(4, 0),
    be(1, id.length),
    Buffer.from(id),
    be(4, 3, arrays.length),
    arrays,
  );
  const padded = join(be(4, pattern.length), pattern, Buffer.alloc(-pattern.length & 3));
  const block = join(Buffer.from('8BIMPatt'), be(4, padded.length), padded);

  const bytes = psdOf(layers);
  let start = 26;
  for (let section = 0; section < 2; section++) start += 4 + bytes.readUInt32BE(start);
  const length = bytes.readUInt32BE(start);
  const end = start + 4 + length;
  return join(
    bytes.subarray(0, start),
    be(4, length + block.length),
    bytes.subarray(start + 4, end),
    block,
    bytes.subarray(end),
  );
}

/** Small documents that between them use every parser of effects, adjustments, patterns, text, smart objects and comps. */
export function photoshopFeatures() {
  const color = { r: 9, g: 99, b: 199 };
  const colorStops = [0, 1].map((location) => ({ color, location, midpoint: 0.5 }));
  const soft = {
    enabled: true,
    color,
    size: px(2),
    distance: px(1),
    choke: px(40),
    contour: { name: '', curve: [0, 99, 255].map((x) => ({ x, y: 255 - x })) },
  };
  const effects = {
    ...{ dropShadow: [soft], innerShadow: [soft], outerGlow: soft, innerGlow: soft, satin: soft, solidFill: [soft] },
    stroke: [{ enabled: true, size: px(2), position: 'center', fillType: 'color', color }],
    bevel: { enabled: true, size: px(3), style: 'pillow emboss', technique: 'chisel hard' },
    gradientOverlay: [{ enabled: true, gradient: { type: 'solid', name: '', colorStops, opacityStops: [] } }],
    patternOverlay: { enabled: true, pattern: { name: '', id: 'tile' }, scale: 1.5 },
  } as Layer['effects'];
  const adjustments = [
    ...[
      'levels',
      'exposure',
      'hue/saturation',
      'color balance',
      'black & white',
      'photo filter',
      'channel mixer',
      'selective color',
    ].map((type) => ({ type })),
    { type: 'curves', channels: [[0, 99, 255].map((input) => ({ input, output: input }))] },
    { type: 'gradient map', gradientType: 'solid', colorStops },
    {
      type: 'color lookup',
      lutFormat: 'cube',
      lut3DFileData: Buffer.from(`LUT_3D_SIZE 2\n${'0.5 1e-1 1\n'.repeat(8)}`),
    },
  ] as AdjustmentLayer[];
  const id = '20953ddb-9391-11ec-b4f1-c15674f50bc4';
  const meshPoints = Array.from({ length: 16 }, (_, at) => ({ x: at % 4, y: (at >> 2) + (at % 3) }));
  const placedLayer = {
    id,
    type: 'raster',
    transform: [0, 1, 7, 0, 8, 8, 1, 6],
    width: 8,
    height: 8,
    warp: { style: 'custom', customEnvelopeWarp: { meshPoints } },
  };
  const shape = {
    vectorFill: { type: 'color', color },
    vectorMask: { paths: [rectanglePath(1, 1, 6, 6)] },
    vectorStroke: {
      strokeEnabled: true,
      lineWidth: px(1),
      lineCapType: 'round',
      lineDashSet: [px(2), px(1)],
      content: { type: 'color', color },
    },
  };
  const comps = { settings: [{ enabled: false, offset: { x: 1, y: 2 }, compList: [1] }] };
  return [
    withPattern([plain(RED, { effects })], 'tile'),
    psdOf([plain(RED), ...adjustments.map((adjustment) => ({ adjustment }))]),
    psdOf([{ placedLayer }, shape] as Layer[], { linkedFiles: [{ id, name: 'a.psd', data: psdOf([]) }] }),
    psdOf([plain(RED, { text: { text: 'A (b)' }, id: 1, comps })], {
      imageResources: { layerComps: { list: [{ id: 1, name: 'A', capturedInfo: 7 }] } },
    }),
  ];
}
