// The example pictures are drawn here and rendered by pixmill itself, so the repository holds no binaries.
import fs from 'node:fs';
import path from 'node:path';
import { ridgePath } from './ridge.mjs';
import { root } from './steps.mjs';

const SCENES = [
  { file: 'photos/dawn.jpg', size: [3000, 2000], sky: ['#2b3a67', '#ffb88c'], land: '#3d2c52', sun: [0.68, 0.52] },
  { file: 'photos/noon.jpg', size: [3000, 2000], sky: ['#2f80ed', '#d6f0ff'], land: '#1f5c45', sun: [0.2, 0.18] },
  { file: 'photos/ridge.jpg', size: [1600, 2400], sky: ['#0b1d3a', '#5fa8d3'], land: '#10233f', sun: [0.35, 0.3] },
  { file: 'photos/trip/dunes.jpg', size: [2400, 1600], sky: ['#f2994a', '#fff1c1'], land: '#8a3b12', sun: [0.5, 0.4] },
];

const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" width="240" height="240">
  <rect x="8" y="8" width="224" height="224" rx="48" fill="#fff" opacity=".85"/>
  ${['#e4572e', '#f3a712', '#29a19c', '#2b3a67']
    .map((colour, blade) => `<path d="M120 120V36l56 42z" fill="${colour}" transform="rotate(${blade * 90} 120 120)"/>`)
    .join('')}
</svg>`;

const PRODUCTS = [
  {
    file: 'products/mug.jpg',
    side: 1600,
    shape: `<circle cx="61" cy="54" r="8" fill="none" stroke="#c2432a" stroke-width="3"/>
      <path d="M32 38h28v28q0 6-6 6H38q-6 0-6-6z" fill="#e4572e"/><circle cx="46" cy="54" r="6" fill="#f3a712"/>`,
  },
  {
    file: 'products/vase.jpg',
    side: 1600,
    shape: '<path d="M44 20h12q-4 14 6 28t-6 24H44q-16-10-6-24t6-28z" fill="#29a19c"/>',
  },
  { file: 'products/bead.jpg', side: 240, shape: '<circle cx="50" cy="62" r="10" fill="#f3a712"/>' },
];

/** As a quick shoot leaves it: on graded, off-white paper, with dust. */
function productShot({ side, shape }) {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}" viewBox="0 0 100 100">
    <linearGradient id="paper" x2=".3" y2="1"><stop stop-color="#f4f2ec"/><stop offset="1" stop-color="#d9d5cb"/></linearGradient>
    <radialGradient id="shade"><stop stop-opacity=".35"/><stop offset="1" stop-opacity="0"/></radialGradient>
    <rect width="100" height="100" fill="url(#paper)"/><ellipse cx="49" cy="72" rx="22" ry="3" fill="url(#shade)"/>
    <circle cx="9" cy="14" r=".2" fill="#555"/><circle cx="90" cy="88" r=".25" fill="#666"/>${shape}
  </svg>`;
}

function landscape({ size: [width, height], sky, land, sun }, seed) {
  const ridges = [0, 1, 2, 3, 4].map(
    (i) =>
      `<path d="${ridgePath(width, height, 0.55 + i * 0.085, seed * 5 + i)}" fill="${land}" opacity="${0.25 + i * 0.16}"/>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    <linearGradient id="sky" x2="0" y2=".7"><stop stop-color="${sky[0]}"/><stop offset="1" stop-color="${sky[1]}"/></linearGradient>
    <radialGradient id="sun"><stop offset=".18" stop-color="#fff"/><stop offset=".2" stop-color="#fff6d5" stop-opacity=".5"/>
      <stop offset="1" stop-color="#fff6d5" stop-opacity="0"/></radialGradient>
    <rect width="100%" height="100%" fill="url(#sky)"/>
    <circle cx="${sun[0] * width}" cy="${sun[1] * height}" r="${width / 4}" fill="url(#sun)"/>
    ${ridges.join('')}
  </svg>`;
}

export async function makeExamples() {
  const { transform } = await import('../../dist/index.js');
  const draw = async (file, svg, options) => {
    const { data } = await transform(Buffer.from(svg), options);
    fs.mkdirSync(path.dirname(path.join(root, 'examples', file)), { recursive: true });
    fs.writeFileSync(path.join(root, 'examples', file), data);
  };
  await Promise.all([
    import('./poster.mjs').then(({ makePoster }) => makePoster()),
    draw('logo.png', LOGO, { format: 'png' }),
    ...PRODUCTS.map((product) => draw(product.file, productShot(product), { format: 'jpg', quality: 92 })),
    ...SCENES.map((scene, seed) => draw(scene.file, landscape(scene, seed), { format: 'jpg', quality: 92 })),
  ]);
}
