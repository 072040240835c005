// Exports every layer of a 4000 x 3000 document of 60 layers to PNG, against GIMP (XCF) and ag-psd with sharp (PSD).
// node bench/layers.mjs [xcf] [psd]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { writeLayeredDocument } from '../scripts/setup/layered-document.mjs';

const [WIDTH, HEIGHT, LAYER_COUNT] = [4000, 3000, 60];
const MOST_MEGABYTES = 500;
const RUNS = 3;

const fromRoot = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));
const workFolder = fromRoot('build/bench-layers');

let seed = 1;
function random(least, most) {
  seed = (seed * 48271) % 2147483647;
  return Math.floor(least + (seed / 2147483647) * (most - least));
}

/** Shaded shapes and strokes on transparency, as in an illustration. The lowest layer is an opaque gradient. */
function layerAt(index) {
  const isLowest = index === LAYER_COUNT - 1;
  const coversCanvas = index % 10 === 9;
  const [width, height] = coversCanvas ? [WIDTH, HEIGHT] : [random(300, 2000), random(300, 1500)];
  const colour = () => `hsl(${random(0, 360)},${random(40, 90)}%,${random(25, 75)}%)`;
  const point = () => `${random(0, width)} ${random(0, height)}`;
  const shapes = Array.from(
    { length: 6 },
    () => `<path d="M${point()}C${point()} ${point()} ${point()}Q${point()} ${point()}z"/>`,
  );
  const picture = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    <linearGradient id="shade" y2=".6"><stop stop-color="${colour()}"/><stop offset="1" stop-color="${colour()}"/></linearGradient>
    ${isLowest ? '<rect width="100%" height="100%" fill="url(#shade)"/>' : ''}
    <g fill="url(#shade)" stroke="${colour()}" stroke-width="${random(2, 14)}">${shapes.join('')}</g></svg>`;
  return { name: `Layer ${index + 1}`, x: random(0, WIDTH - width), y: random(0, HEIGHT - height), picture };
}

const REPORT_PEAK = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;
const node = (...args) => [process.execPath, ['--import', REPORT_PEAK, ...args]];

/** The quickest way that GIMP has: each drawable straight to the PNG plug-in, at zlib's usual level. */
function gimp(input, out) {
  const script = `(let ((image (car (gimp-xcf-load RUN-NONINTERACTIVE ${JSON.stringify(input)} "input"))))
    (for-each (lambda (layer)
      (let ((file (string-append ${JSON.stringify(out + path.sep)} (car (gimp-item-get-name layer)) ".png")))
        (file-png-save2 RUN-NONINTERACTIVE image layer file file 0 6 0 0 0 0 0 0 1)))
      (vector->list (cadr (gimp-image-get-layers image)))))`;
  return ['gimp-console', ['-i', '-d', '-f', '-b', script, '-b', '(gimp-quit 0)']];
}

const JOBS = {
  xcf: { rival: 'gimp-console', goal: 10, command: gimp },
  psd: {
    rival: 'ag-psd with sharp',
    goal: 3,
    command: (...paths) => node(fromRoot('bench/rivals/ag-psd.mjs'), ...paths),
  },
};

function measure(commandFor, input, out, runs) {
  const env = { ...process.env, GIMP2_DIRECTORY: path.join(workFolder, 'gimp') };
  const samples = Array.from({ length: runs }, () => {
    fs.rmSync(out, { recursive: true, force: true });
    fs.mkdirSync(out);
    const start = performance.now();
    const { status, stderr } = spawnSync(...commandFor(input, out), { encoding: 'utf8', env });
    const seconds = (performance.now() - start) / 1000;
    if (status !== 0 || fs.readdirSync(out).length !== LAYER_COUNT) throw new Error(`the export failed: ${stderr}`);
    return { seconds, peak: Number(/^peak (\d+)/m.exec(stderr)?.[1]) / 1024 };
  });
  const bytes = fs.readdirSync(out).reduce((sum, file) => sum + fs.statSync(path.join(out, file)).size, 0);
  const seconds = samples.map((sample) => sample.seconds).sort((a, b) => a - b)[runs >> 1];
  return { seconds, peak: Math.max(...samples.map(({ peak }) => peak)), megabytes: bytes / 2 ** 20 };
}

async function checkSamePixels(ours, theirs) {
  for (const file of fs.readdirSync(ours).filter((_, index) => index % 12 === 0)) {
    const [a, b] = await Promise.all(
      [ours, theirs].map((out) => sharp(path.join(out, file)).ensureAlpha().raw().toBuffer()),
    );
    if (!a.equals(b)) throw new Error(`${file} differs from the rival's`);
  }
}

const line = (name, { seconds, peak, megabytes }) =>
  `  ${name.padEnd(18)} ${seconds.toFixed(2)} s, wrote ${megabytes.toFixed(1)} MB${peak ? `, peak ${peak.toFixed(0)} MB` : ''}`;

if (!fs.existsSync(path.join(workFolder, 'document.psd'))) {
  const layers = Array.from({ length: LAYER_COUNT }, (_, index) => layerAt(index));
  await writeLayeredDocument(layers, { folder: workFolder, name: 'document', formats: ['xcf', 'psd'] });
  // GIMP's first start is slow, and no part of the job.
  spawnSync('gimp-console', ['-i', '-d', '-f', '-b', '(gimp-quit 0)'], {
    env: { ...process.env, GIMP2_DIRECTORY: path.join(workFolder, 'gimp') },
  });
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(JOBS);
console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} threads`);
for (const [format, { rival, goal, command }] of Object.entries(JOBS).filter(([name]) => chosen.includes(name))) {
  const [input, ourOut, theirOut] = [`document.${format}`, 'ours', 'theirs'].map((name) => path.join(workFolder, name));
  const ours = measure(
    (file, out) => node(fromRoot('dist/cli.js'), 'export-layers', file, '-o', out),
    input,
    ourOut,
    RUNS,
  );
  const theirs = measure(command, input, theirOut, 1);
  await checkSamePixels(ourOut, theirOut);
  const ratio = theirs.seconds / ours.seconds;
  const holds = ratio >= goal && ours.peak < MOST_MEGABYTES;
  console.log(
    `${format}: ${ratio.toFixed(1)}x (goal ${goal}x, under ${MOST_MEGABYTES} MB): ${holds ? 'holds' : 'MISSED'}`,
  );
  console.log(`${line('pixmill', ours)}\n${line(rival, theirs)}`);
  if (!holds) process.exitCode = 1;
}
