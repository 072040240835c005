import zlib from 'node:zlib';
import { BLUE, cel, celStart, chunk, layer, RED, spriteOf, TILED } from '../aseprite/build-aseprite.js';
import { bgra, kraOf, paint, tiles } from '../kra/build-kra.js';
import { COMPRESSIONS, imageOf, plain, psdOf, rawPsd, rectanglePath } from '../psd/build-psd.js';
import { photoshopFeatures } from '../psd/features.js';
import { be, le, zipOf } from '../support/binary.js';
import { painted } from '../support/pictures.js';
import { buildXcf, float, PROP, parasite, property, text, words } from '../xcf/build-xcf.js';

const tinyPng = () =>
  painted(3, 2, () => RED)
    .png()
    .toBuffer();

function aseprite() {
  const palette = chunk(0x2019, le(4, 1, 0, 0, 0, 0), le(2, 0), le(1, ...BLUE));
  const grouped = [layer('G', { type: 1 }), layer('In', { level: 1, mode: 12 }), cel(1, RED, { z: 1 })];
  return [
    spriteOf([TILED]),
    spriteOf([grouped, [cel(1, BLUE)], [chunk(0x2005, celStart(1, 1), le(2, 0))]], { flags: 3 }),
    spriteOf([[palette, layer('L'), chunk(0x2005, celStart(0, 0), le(2, 2, 1, 0))]], { depth: 8 }),
    spriteOf([[layer('L'), cel(0, [70, 90])]], { depth: 16 }),
  ];
}

async function kra() {
  const mask = '<masks><mask nodetype="transparencymask" filename="m" x="20"/></masks>';
  const layers = `<layer nodetype="grouplayer" passthrough="1" colorlabel="6">
    <layers>${paint('a', 'uuid="u" x="1" y="2" opacity="9" keyframes="k" channelflags="1110"', mask)}</layers></layer>
    <layer nodetype="clonelayer" clonefromuuid="u" x="70"/>`;
  const files = {
    a: tiles(bgra(1, 2, 3)),
    'a.defaultpixel': bgra(4, 5, 6),
    'm.pixelselection': tiles(be(1, 102)),
    k: '<keyframes><channel name="content"><keyframe time="0" frame="a"/></channel></keyframes>',
  };
  const spaces = Object.entries({ RGBAF16: 8, RGBAF32: 16, GRAYA: 2, LABA: 8, CMYK: 5 });
  return [
    kraOf(layers, files, { root: { 'mergedimage.png': await tinyPng() } }),
    ...spaces.map(([space, bytes]) => kraOf(paint('a'), { a: tiles(Buffer.alloc(bytes, 60)) }, { space, side: 9 })),
  ];
}

async function ora() {
  const stack = `<?xml version="1.0"?><image w="3" h="2" xres="300" yres="300"><stack><!-- note -->
    <stack name="G" opacity="0.5" x="1" isolation="auto" visibility="hidden">
    <layer name="a &amp; &#x1F3A8;" src="a.png" x="2" y="-1" composite-op="svg:multiply" app:mood="calm"/>
    </stack><text><![CDATA[x]]></text></stack></image>`;
  const png = await tinyPng();
  return [zipOf({ mimetype: 'image/openraster', 'stack.xml': stack, 'a.png': png, 'mergedimage.png': png })];
}

function psd() {
  const vectorMask = { paths: [rectanglePath(1, 1, 6, 6)] };
  const colorStops = [0, 1].map((location) => ({ color: { r: location, g: 9, b: 9 }, location, midpoint: 0.5 }));
  const gradient = { type: 'solid', name: '', style: 'radial', angle: 9, colorStops, opacityStops: [] } as const;
  const mask = { imageData: imageOf(3, 3, () => RED), userMaskFeather: 1 };
  const artboard = { rect: { left: 0, top: 0, right: 4, bottom: 8 }, backgroundType: 4, color: { k: 9 } };
  const modes = [['grey', 1, 16] as const, ['rgb', 3, 32] as const, ['cmyk', 4, 8] as const, ['lab', 3, 16] as const];
  return [
    psdOf([{ artboard, children: [plain(RED, { vectorMask, mask }), plain(BLUE, { clipping: true })] }]),
    psdOf([{ vectorFill: gradient }, { vectorFill: { type: 'color', color: { k: 9 } }, vectorMask }]),
    ...photoshopFeatures(),
    rawPsd({ mode: 'bitmap', depth: 1, merged: (x) => [x % 2] }),
    rawPsd({ mode: 'indexed', modeData: Buffer.alloc(768, 9), resources: { 1047: be(2, 2) }, merged: () => [0] }),
    ...modes.flatMap(([mode, channels, depth]) => {
      const merged = () => Array(channels + 1).fill(0.5);
      const layers = [{ paint: merged }];
      return COMPRESSIONS.map((compression, i) => rawPsd({ mode, depth, compression, large: i === 1, layers, merged }));
    }),
  ];
}

function xcf() {
  const effects = [{ operation: 'gegl:x', properties: [property(45, text('a'), words(3), float(1))] }];
  const inGroup = [
    property(PROP.path, words(0, 0)),
    property(PROP.mode, words(45)),
    property(PROP.offsets, words(1, 2)),
  ];
  const tags = parasite('gimp-image-metadata', '<metadata><tag name="Exif.Image.Artist">A &amp; B</tag></metadata>');
  const files = [1, 7, 11, 22].flatMap((version) =>
    [0, 1].map((compression) =>
      buildXcf(
        [
          { name: 'Group', properties: [property(PROP.group)] },
          { name: 'In', color: RED, mask: 9, effects: version >= 20 ? effects : [], properties: inGroup },
        ],
        { version, size: [3, 2], properties: [tags, property(17, be(1, compression))] },
      ),
    ),
  );
  return [...files, zlib.gzipSync(files[0])];
}

export const LAYERED_SEEDS = { aseprite, kra, ora, psd, xcf };
