// Times the web page in Chromium: a preview of a 12-megapixel photo after an edit; and with 50,000 items, the names
// after an edit and the frames while scrolling. Each time runs from the keystroke to the frame that shows its result.
// node bench/ui.mjs [ITEMS]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import sharp from 'sharp';

const ITEM_COUNT = Number(process.argv[2] ?? 50_000);
const RUNS = 5;
const GOALS = { namesMilliseconds: 2000, frameMilliseconds: 34 };
const LINKS_PER_FILE = 1000;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-bench-'));
const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });

async function makeInputs() {
  const noise = { type: 'gaussian', mean: 128, sigma: 30 };
  const photo = sharp({ create: { width: 2000, height: 1500, channels: 3, noise } }).resize(4000);
  await photo.jpeg({ quality: 90 }).toFile(path.join(folder, 'photo.jpg'));
  const tiny = await sharp(path.join(folder, 'photo.jpg')).resize(16).toBuffer();
  const item = (index) => path.join(folder, `many/${index}.jpg`);
  fs.mkdirSync(path.join(folder, 'many'));
  for (let i = 0; i < ITEM_COUNT; i++) {
    if (i % LINKS_PER_FILE === 0) fs.writeFileSync(item(i), tiny);
    else fs.linkSync(item(i - 1), item(i));
  }
}

async function onPage(recipe, use) {
  fs.writeFileSync(path.join(folder, 'recipe.json'), JSON.stringify(recipe));
  const server = spawn(process.execPath, [cli, 'ui', 'recipe.json', '--no-open'], {
    cwd: folder,
    env: { ...process.env, XDG_CONFIG_HOME: folder },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  try {
    page.setDefaultTimeout(300_000);
    await page.goto(String((await once(server.stdout, 'data'))[0]));
    await idle(page);
    await use(page);
  } finally {
    await page.close();
    server.kill();
  }
}

const idle = (page) => page.locator('main:not(:has([aria-busy=true])) figure img').first().waitFor();

/** Runs in the page. Types `text`, and waits for the frame in which `watched` has answered it. */
async function timeEdit(input, { text, watched, expected }) {
  const frame = () => new Promise(requestAnimationFrame);
  const part = document.querySelector(watched);
  const start = performance.now();
  input.value = text;
  input.dispatchEvent(new Event('input', { bubbles: true }));
  do await frame();
  while (part.ariaBusy === 'true');
  await part.querySelector('.stage img')?.decode();
  await frame();
  if (!part.textContent.includes(expected)) throw new Error(`"${expected}" is not shown: ${part.textContent}`);
  return performance.now() - start;
}

/** Runs in the page. Gives each frame's time, and counts the frames in which no line was in the middle of the list. */
async function timeScrolling(tree, pixelsPerFrame) {
  const { left, top, width, height } = tree.getBoundingClientRect();
  const frames = [];
  let blank = 0;
  tree.scrollTop = 0;
  for (let last = await new Promise(requestAnimationFrame); frames.length < 240; ) {
    tree.scrollTop += pixelsPerFrame ?? tree.scrollHeight / 240;
    const now = await new Promise(requestAnimationFrame);
    if (!document.elementFromPoint(left + width / 2, top + height / 2)?.closest('.line')) blank++;
    frames.push(now - last);
    last = now;
  }
  return { frames, blank };
}

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

function report(label, milliseconds, goal, remark = '') {
  const isMissed = goal !== undefined && milliseconds > goal;
  console.log(`${label}: ${milliseconds.toFixed(0)} ms${remark}${isMissed ? `, over the goal of ${goal}` : ''}`);
  if (isMissed) process.exitCode = 1;
}

async function medianEdit(page, label, editFor) {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    times.push(await page.getByLabel(label, { exact: true }).first().evaluate(timeEdit, editFor(run)));
    await idle(page);
  }
  return quantile(times, 0.5);
}

const scale = { type: 'scale', width: 1600 };
const PREVIEWS = {
  'to 1600 px JPEG': [[scale], '1600 ×'],
  'to 1600 px JPEG, sharpened': [[scale, { type: 'sharpen' }], '1600 ×'],
  'full size JPEG, brightened': [[{ type: 'brightness-contrast', brightness: 0.2 }], '4000 ×'],
};

try {
  await makeInputs();
  for (const [label, [procedures, expected]] of Object.entries(PREVIEWS)) {
    await onPage({ inputs: ['photo.jpg'], procedures, folder: 'out', format: 'jpg' }, async (page) => {
      const edit = (run) => ({ text: String(81 + run), watched: '[aria-label=After]', expected });
      report(`preview ${label}`, await medianEdit(page, 'Quality', edit));
    });
  }
  await onPage({ inputs: ['many'], folder: 'out' }, async (page) => {
    const edit = (run) => ({ text: `take${run}-[00001]`, watched: '.items', expected: `take${run}-00001.jpg` });
    report(`names of ${ITEM_COUNT} items`, await medianEdit(page, 'Name', edit), GOALS.namesMilliseconds);
    for (const [label, pixelsPerFrame] of [['by wheel', 100], ['from end to end']]) {
      const { frames, blank } = await page.getByRole('tree').evaluate(timeScrolling, pixelsPerFrame);
      const remark = ` (slowest ${Math.max(...frames).toFixed(0)} ms, ${blank} of ${frames.length} blank)`;
      report(`scrolling ${label}, 95% of frames within`, quantile(frames, 0.95), GOALS.frameMilliseconds, remark);
    }
  });
} finally {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
}
