// A Photoshop template with effects, text and a smart object. Run by itself, it writes docs/images/template.jpg.
// node scripts/generate/card.mjs
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { writePsdBuffer } from 'ag-psd';
import sharp from 'sharp';

const fromRoot = (file) => fileURLToPath(new URL(`../../${file}`, import.meta.url));
const rgb = (hex) => Object.fromEntries(['r', 'g', 'b'].map((key, at) => [key, Buffer.from(hex, 'hex')[at]]));
const PHOTO_ID = '20953ddb-9391-11ec-b4f1-c15674f50bc4';

/** A square card of `side` pixels. Its design is in a space of 600. */
export async function cardTemplate(side) {
  const unit = side / 600;
  const px = (length) => ({ units: 'Pixels', value: Math.round(length * unit) });
  const svg = (body, size = side) =>
    Buffer.from(
      `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}" viewBox="0 0 600 600">${body}</svg>`,
    );
  const drawn = async (name, body, more = {}) => {
    const whole = sharp(svg(body)).ensureAlpha();
    const { data, info } = await (more.fillsCanvas ? whole : whole.trim({ threshold: 0 }))
      .raw()
      .toBuffer({ resolveWithObject: true });
    const imageData = { width: info.width, height: info.height, data: new Uint8ClampedArray(data) };
    return { name, left: -(info.trimOffsetLeft ?? 0), top: -(info.trimOffsetTop ?? 0), imageData, ...more };
  };
  const written = (name, text, x, y, size, colour, more) =>
    drawn(
      name,
      `<text x="${x}" y="${y}" font-family="DejaVu Sans" font-weight="bold" font-size="${size}" text-anchor="middle" fill="#${colour}">${text}</text>`,
      {
        text: {
          text,
          transform: [unit, 0, 0, unit, x * unit, y * unit],
          style: { font: { name: 'DejaVuSans-Bold' }, fontSize: size, fillColor: rgb(colour) },
          paragraphStyle: { justification: 'center' },
        },
        ...more,
      },
    );
  const ink = (colour, opacity = 1, blendMode = 'normal') => ({
    enabled: true,
    color: rgb(colour),
    opacity,
    blendMode,
  });
  const shadow = (size, distance, opacity) => [
    { ...ink('000000', opacity, 'multiply'), size: px(size), distance: px(distance), angle: 110, layerConceals: true },
  ];
  const stroke = (colour, size) => [{ ...ink(colour), size: px(size), position: 'outside', fillType: 'color' }];
  const shade = (...colours) => {
    const colorStops = colours.map((colour, at) => ({
      color: rgb(colour),
      location: at / (colours.length - 1),
      midpoint: 0.5,
    }));
    const gradient = {
      type: 'solid',
      name: 'Shade',
      smoothness: 1,
      colorStops,
      opacityStops: [0, 1].map((location) => ({ location, opacity: 1, midpoint: 0.5 })),
    };
    return [
      { enabled: true, opacity: 1, blendMode: 'normal', type: 'linear', angle: 90, scale: 1, align: true, gradient },
    ];
  };
  const bevel = {
    ...{
      enabled: true,
      style: 'inner bevel',
      technique: 'smooth',
      direction: 'up',
      size: px(12),
      strength: 1,
      angle: 110,
      altitude: 35,
    },
    ...{ highlightColor: rgb('ffffff'), highlightOpacity: 0.7, highlightBlendMode: 'screen' },
    ...{ shadowColor: rgb('000000'), shadowOpacity: 0.4, shadowBlendMode: 'multiply' },
  };

  const corners = [96, 84, 492, 52, 508, 400, 104, 388];
  const placeholder =
    '<rect width="600" height="600" fill="#c9d1dc"/><path d="M90 470l140-200 90 120 60-70 130 150z" fill="#8b98ab"/><circle cx="420" cy="190" r="50" fill="#8b98ab"/>';
  const photo = await drawn(
    'Photo',
    `<clipPath id="c"><polygon points="${corners}"/></clipPath><g clip-path="url(#c)"><g transform="translate(90 40) scale(.7 .62)">${placeholder}</g></g>`,
    {
      placedLayer: {
        id: PHOTO_ID,
        type: 'raster',
        transform: corners.map((length) => length * unit),
        width: 300,
        height: 300,
      },
      effects: { stroke: stroke('ffffff', 10), dropShadow: shadow(34, 18, 0.7), innerShadow: shadow(10, 2, 0.45) },
    },
  );
  const children = [
    await drawn('Backdrop', '<rect width="600" height="600" fill="#777"/>', {
      fillsCanvas: true,
      effects: { gradientOverlay: shade('1b1340', '5b2a86', 'c2497d') },
    }),
    photo,
    { name: 'Punch', clipping: true, adjustment: { type: 'brightness/contrast', brightness: 8, contrast: 25 } },
    await written('Title', 'Your title', 300, 510, 60, 'ffffff', {
      effects: {
        gradientOverlay: shade('ffb347', 'fff6c9'),
        outerGlow: { ...ink('ff7ab8', 0.6, 'screen'), size: px(20), range: 0.5 },
        dropShadow: shadow(4, 4, 0.6),
      },
    }),
    {
      name: 'Badge',
      children: [
        await drawn('Disc', '<circle cx="498" cy="102" r="68" fill="#14b8a6"/>', {
          effects: { bevel, dropShadow: shadow(14, 7, 0.55) },
        }),
        await written('Price', '$00', 498, 117, 42, 'ffffff', { effects: { stroke: stroke('0b5d54', 3) } }),
      ],
    },
  ];
  const linkedFiles = [
    { id: PHOTO_ID, name: 'photo.png', type: 'png ', data: await sharp(svg(placeholder, 300)).png().toBuffer() },
  ];
  return writePsdBuffer({ width: side, height: side, children, linkedFiles }, { noBackground: true, compress: true });
}

/** The steps that fill the card from a table with the columns photo, title, price and sale. */
export const cardSteps = (photos) => [
  { type: 'replace-layer', layer: 'Photo', file: path.join(photos, '[cell, photo]') },
  { type: 'replace-layer', layer: 'Title', text: '[cell, title]' },
  { type: 'replace-layer', layer: 'Price', text: '[cell, price]' },
  { type: 'set-layer', layer: 'Badge', visible: '[cell, sale]' },
];

const TABLE =
  'photo,title,price,sale\ndawn.jpg,First light,$24,yes\nnoon.jpg,High noon,,no\nridge.jpg,The ridge,$9,yes\n';

async function writePicture() {
  const { run } = await import('pixmill');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-card-'));
  const [template, file] = ['card.psd', 'cards.csv'].map((name) => path.join(folder, name));
  fs.writeFileSync(template, await cardTemplate(600));
  fs.writeFileSync(file, TABLE);
  const common = { inputs: [template], folder, format: 'png', composite: 'layers' };
  const reports = [
    await run({ ...common, name: 'template' }),
    await run({
      ...common,
      table: { file },
      each: 'row',
      name: '[cell, title]',
      procedures: cardSteps(fromRoot('examples/photos')),
    }),
  ];
  const [side, gap] = [300, 12];
  const tiles = reports
    .flatMap(({ results }) => results)
    .map(async ({ output }, at) => ({
      input: await sharp(output).resize(side).toBuffer(),
      left: at * (side + gap),
      top: 0,
    }));
  await sharp({ create: { width: tiles.length * (side + gap) - gap, height: side, channels: 3, background: 'white' } })
    .composite(await Promise.all(tiles))
    .jpeg({ quality: 88, chromaSubsampling: '4:4:4' })
    .toFile(fromRoot('docs/images/template.jpg'));
  fs.rmSync(folder, { recursive: true });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await writePicture();
