// Times the web page's server: a preview of a 12-megapixel photo after a change, and the names of 50,000 items.
// node bench/ui.mjs
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';

const ITEM_COUNT = 50_000;
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-bench-'));
const photo = path.join(folder, 'photo.jpg');
const noise = { type: 'gaussian', mean: 128, sigma: 30 };
await sharp({ create: { width: 2000, height: 1500, channels: 3, noise } })
  .resize(4000)
  .jpeg({ quality: 90 })
  .toFile(photo);
await sharp(photo).resize(16).toFile(path.join(folder, 'tiny.jpg'));
fs.mkdirSync(path.join(folder, 'many'));
for (let i = 0; i < ITEM_COUNT; i++) fs.linkSync(path.join(folder, 'tiny.jpg'), path.join(folder, `many/${i}.jpg`));

const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const server = spawn(process.execPath, [cli, 'ui', '--no-open'], {
  cwd: folder,
  env: { ...process.env, XDG_CONFIG_HOME: folder },
});
const address = new URL(String((await once(server.stdout, 'data'))[0]));

async function time(label, name, body, runs) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    const response = await fetch(`${address.origin}/${name}${address.search}`, {
      method: 'POST',
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(await response.text());
    await response.arrayBuffer();
    times.push(performance.now() - start);
  }
  console.log(`${label}: ${times.sort((a, b) => a - b)[runs >> 1].toFixed(0)} ms`);
}

const preview = (format, ...procedures) => ({
  recipe: { procedures, exports: [{ folder: 'out', format }] },
  item: { file: photo },
  export: 0,
});
const scale = { type: 'scale', width: 1600 };
try {
  await time('to 1600 px JPEG', 'preview', preview('jpg', scale), 5);
  await time('to 1600 px JPEG, sharpened', 'preview', preview('jpg', scale, { type: 'sharpen' }), 5);
  await time(
    'full size JPEG, brightened',
    'preview',
    preview('jpg', { type: 'brightness-contrast', brightness: 0.2 }),
    5,
  );
  await time(
    `names of ${ITEM_COUNT} items`,
    'items',
    { recipe: { inputs: ['many'], exports: [{ folder: 'out' }] } },
    1,
  );
} finally {
  server.kill();
  fs.rmSync(folder, { recursive: true });
}
