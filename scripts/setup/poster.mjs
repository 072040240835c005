// The layered example, and the README's picture of what exporting its layers gives.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { run, transform } from '../../dist/index.js';
import { writeLayeredDocument } from './layered-document.mjs';
import { ridgePath } from './ridge.mjs';
import { root } from './steps.mjs';

const [WIDTH, HEIGHT] = [900, 1200];

const svg = (width, height, body) =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${body}</svg>`);

const gradient = (...colours) =>
  `<linearGradient id="fill" x2="0" y2="1">${colours
    .map((colour, index) => `<stop offset="${index / (colours.length - 1)}" stop-color="${colour}"/>`)
    .join('')}</linearGradient>`;

function hill(name, y, seed, colours) {
  const shape = `<path d="${ridgePath(WIDTH, 700, 0.13, seed)}" fill="url(#fill)"/>`;
  return { name, y, picture: svg(WIDTH, HEIGHT - y, gradient(...colours) + shape) };
}

// The letters are strokes, so that the poster is the same whichever fonts are installed.
const TITLE = `<path fill="none" stroke="#fff6e5" stroke-width="22" stroke-linecap="round" stroke-linejoin="round"
  d="M15 15v150m0-75h100m0-75v150M205 15v150M295 15v150m95-150-95 88m32-28 68 90M565 15h-90v150h90m-90-75h72"/>`;

const SUN = `<radialGradient id="glow"><stop offset=".5" stop-color="#ffd98a" stop-opacity=".6"/>
  <stop offset="1" stop-color="#ffd98a" stop-opacity="0"/></radialGradient>
  <circle cx="260" cy="260" r="260" fill="url(#glow)"/><circle cx="260" cy="260" r="140" fill="#fff0c2"/>`;

const BIRDS = [
  [10, 90, 1.3],
  [130, 25, 1],
  [200, 110, 0.8],
]
  .map(([x, y, scale]) => `<path transform="translate(${x} ${y}) scale(${scale})" d="M0 0q22-16 38 10q16-26 38-10"/>`)
  .join('');

const LAYERS = [
  { name: 'Title', x: 160, y: 130, picture: svg(580, 180, TITLE) },
  {
    name: 'Birds',
    x: 110,
    y: 400,
    visible: false,
    picture: svg(280, 140, `<g fill="none" stroke="#1b1436" stroke-width="8" stroke-linecap="round">${BIRDS}</g>`),
  },
  {
    name: 'Hills',
    children: [
      hill('Near', 940, 7, ['#241a44', '#0d0a1f']),
      hill('Middle', 800, 4, ['#5b3269', '#2c1f52']),
      hill('Far', 680, 2, ['#b5547a', '#5b3269']),
    ],
  },
  { name: 'Sun', x: 290, y: 400, picture: svg(520, 520, SUN) },
  {
    name: 'Background',
    tag: 'blue',
    picture: svg(
      WIDTH,
      HEIGHT,
      `${gradient('#1f2a63', '#a8477f', '#ffa36c', '#ffd9a0')}<rect width="100%" height="100%" fill="url(#fill)"/>`,
    ),
  },
];

async function pictureTag(file, x, y, width, height) {
  const { data } = await transform(file, { format: 'png', procedures: [{ type: 'scale', width, height }] });
  return `<image x="${x}" y="${y}" width="${width}" height="${height}" href="data:image/png;base64,${data.toString('base64')}"/>`;
}

const label = (text, x, y) =>
  `<text x="${x}" y="${y}" font-family="DejaVu Sans, sans-serif" font-size="12" text-anchor="middle" fill="#3a3f4b">${text}</text>`;

async function drawExport(poster, file) {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'pixmill-poster-'));
  const { results } = await run({ mode: 'export-layers', inputs: [poster], folder });
  const cells = results.map(async ({ output, layer }, index) => {
    const [x, y] = [310 + (index % 4) * 136, 20 + Math.floor(index / 4) * 152];
    const board = `<rect x="${x}" y="${y}" width="120" height="120" rx="6" fill="url(#board)"/>`;
    return board + (await pictureTag(output, x + 6, y + 6, 108, 108)) + label(`${layer}.png`, x + 60, y + 138);
  });
  const body = `<pattern id="board" width="16" height="16" patternUnits="userSpaceOnUse">
      <rect width="16" height="16" fill="#b9bec9"/><path d="M0 0h8v16h8V8H0z" fill="#a8aebb"/></pattern>
    <rect width="100%" height="100%" fill="#f6f7f9"/>
    ${await pictureTag(poster, 20, 20, 204, 272)}${label('poster.xcf', 122, 310)}
    <path d="M246 156h42m-14-14 14 14-14 14" fill="none" stroke="#3a3f4b" stroke-width="3" stroke-linecap="round"/>
    ${(await Promise.all(cells)).join('')}`;
  await fs.mkdir(path.dirname(file), { recursive: true });
  await fs.writeFile(file, (await transform(svg(858, 326, body), { format: 'png', compression: 9 })).data);
  await fs.rm(folder, { recursive: true });
}

export async function makePoster() {
  const folder = path.join(root, 'examples');
  await writeLayeredDocument(LAYERS, { folder, name: 'poster', formats: ['xcf', 'psd'] });
  // This one is committed, for the README to show. Its labels depend on the fonts, so only a missing one is drawn.
  const picture = path.join(root, 'docs', 'images', 'layers.png');
  await fs.access(picture).catch(() => drawExport(path.join(folder, 'poster.xcf'), picture));
}
