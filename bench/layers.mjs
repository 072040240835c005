// Exports every layer of a 4000 x 3000 document of 60 layers to PNG, against GIMP (XCF) and ag-psd with sharp (PSD).
// Then the same with layer effects, against itself without them; and a template of 1,000 rows.
// node bench/layers.mjs [xcf] [psd] [effects] [template]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { initializeCanvas, readPsd, writePsdBuffer } from 'ag-psd';
import sharp from 'sharp';
import { cardSteps, cardTemplate } from '../scripts/generate/card.mjs';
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

function measure(commandFor, input, out, runs, count = LAYER_COUNT) {
  const env = { ...process.env, GIMP2_DIRECTORY: path.join(workFolder, 'gimp') };
  const samples = Array.from({ length: runs }, () => {
    fs.rmSync(out, { recursive: true, force: true });
    fs.mkdirSync(out);
    const start = performance.now();
    const { status, stderr } = spawnSync(...commandFor(input, out), { encoding: 'utf8', env });
    const seconds = (performance.now() - start) / 1000;
    if (status !== 0 || fs.readdirSync(out).length !== count) throw new Error(`the export failed: ${stderr}`);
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

const inWork = (name) => path.join(workFolder, name);
const exportLayers = (file, out) => node(fromRoot('dist/cli.js'), 'export-layers', file, '-o', out);

function judge(verdict, holds, ...lines) {
  console.log([`${verdict}: ${holds ? 'holds' : 'MISSED'}`, ...lines].join('\n'));
  if (!holds) process.exitCode = 1;
}

/** The same document, in which every layer but the lowest has one of the effects that are used most. */
function writeWithEffects(file) {
  const px = (value) => ({ units: 'Pixels', value });
  const ink = { enabled: true, color: { r: 20, g: 10, b: 40 }, opacity: 0.6, blendMode: 'multiply' };
  const styles = [
    { dropShadow: [{ ...ink, size: px(24), distance: px(12), angle: 120, layerConceals: true }] },
    { stroke: [{ ...ink, blendMode: 'normal', opacity: 1, size: px(6), position: 'outside', fillType: 'color' }] },
    { innerShadow: [{ ...ink, size: px(16), distance: px(6), angle: 120 }] },
    { outerGlow: { ...ink, size: px(30), range: 0.5 } },
    { solidFill: [ink] },
    { bevel: { enabled: true, style: 'inner bevel', size: px(12), strength: 1, angle: 120, altitude: 30 } },
  ];
  initializeCanvas(undefined, (width, height) => ({ width, height, data: new Uint8ClampedArray(width * height * 4) }));
  const document = readPsd(fs.readFileSync(inWork('document.psd')), {
    useRawData: true,
    useImageData: true,
    skipThumbnail: true,
  });
  for (const [index, layer] of document.children.slice(1).entries()) layer.effects = styles[index % styles.length];
  fs.writeFileSync(file, writePsdBuffer(document));
}

function benchEffects() {
  const MOST_COST = 2;
  if (!fs.existsSync(inWork('effects.psd'))) writeWithEffects(inWork('effects.psd'));
  const [plain, styled] = ['document.psd', 'effects.psd'].map((name) =>
    measure(exportLayers, inWork(name), inWork('ours'), RUNS),
  );
  const cost = styled.seconds / plain.seconds;
  judge(
    `effects: ${cost.toFixed(1)} times the plain export (goal ${MOST_COST})`,
    cost <= MOST_COST,
    line('with effects', styled),
    line('without', plain),
  );
}

/** A 1200 px card with a photo, two texts and a badge, as JPEG. A quarter of the rows shows whether memory is flat. */
async function benchTemplate() {
  const [ROWS, GOAL, MOST_GROWTH] = [1000, 30, 1.25];
  fs.writeFileSync(inWork('card.psd'), await cardTemplate(1200));
  const photos = ['dawn.jpg', 'noon.jpg', 'ridge.jpg'];
  const [few, all] = [ROWS / 4, ROWS].map((count) => {
    const rows = Array.from({ length: count }, (_, row) => [
      photos[row % 3],
      `Print no. ${row}`,
      `$${row % 97}`,
      row % 4 ? 'yes' : 'no',
    ]);
    fs.writeFileSync(inWork('cards.csv'), ['photo,title,price,sale', ...rows].join('\n'));
    const recipe = { version: 1, table: { file: 'cards.csv' }, each: 'row', name: '[cell, title]', format: 'jpg' };
    fs.writeFileSync(
      inWork('cards.json'),
      JSON.stringify({ ...recipe, procedures: cardSteps(fromRoot('examples/photos')) }),
    );
    const command = (file, out) => node(fromRoot('dist/cli.js'), 'run', inWork('cards.json'), file, '-o', out);
    return measure(command, inWork('card.psd'), inWork('ours'), 1, count);
  });
  const rate = ROWS / all.seconds;
  const holds = rate >= GOAL && all.peak <= few.peak * MOST_GROWTH;
  judge(
    `template: ${rate.toFixed(0)} a second (goal ${GOAL}, in flat memory)`,
    holds,
    line(`${ROWS} rows`, all),
    line(`${ROWS / 4} rows`, few),
  );
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : [...Object.keys(JOBS), 'effects', 'template'];
console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} threads`);
for (const [format, { rival, goal, command }] of Object.entries(JOBS).filter(([name]) => chosen.includes(name))) {
  const [input, ourOut, theirOut] = [`document.${format}`, 'ours', 'theirs'].map(inWork);
  const ours = measure(exportLayers, input, ourOut, RUNS);
  const theirs = measure(command, input, theirOut, 1);
  await checkSamePixels(ourOut, theirOut);
  const ratio = theirs.seconds / ours.seconds;
  const holds = ratio >= goal && ours.peak < MOST_MEGABYTES;
  judge(
    `${format}: ${ratio.toFixed(1)}x (goal ${goal}x, under ${MOST_MEGABYTES} MB)`,
    holds,
    line('pixmill', ours),
    line(rival, theirs),
  );
}
if (chosen.includes('effects')) benchEffects();
if (chosen.includes('template')) await benchTemplate();
