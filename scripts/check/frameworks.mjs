// Puts pixmill/sharp under Eleventy Image, Next.js and Astro in the ways that docs/sharp.md gives, checks the pictures
// that they make, and prints their time with each library. It downloads the frameworks and takes minutes.
// node scripts/check/frameworks.mjs [eleventy | next | astro | overrides ...] [--tarball FILE] [--photos DIR]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { root, run } from '../setup/steps.mjs';

// Astro 6 needs Node 22.
const PACKAGES = {
  eleventy: ['@11ty/eleventy-img@6'],
  next: ['next@16', 'react@19', 'react-dom@19'],
  astro: ['astro@5'],
};
const QUIET = { NEXT_TELEMETRY_DISABLED: '1', ASTRO_TELEMETRY_DISABLED: '1', ASTRO_DISABLE_UPDATE_CHECK: 'true' };
const NPM_INSTALL = ['install', '--no-audit', '--no-fund', '--ignore-scripts', '--loglevel=error'];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { tarball: { type: 'string' }, photos: { type: 'string', default: path.join(root, 'examples/photos') } },
});
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-frameworks-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const photos = fs.readdirSync(flags.photos).filter((name) => /\.jpe?g$/i.test(name));
const addonLog = path.join(scratch, 'addons');

function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}

function copyPhotos(folder) {
  fs.mkdirSync(folder, { recursive: true });
  for (const name of photos) fs.copyFileSync(path.join(flags.photos, name), path.join(folder, name));
}

function pack() {
  run('npm', ['pack', '--loglevel=warn', '--pack-destination', scratch]);
  return path.join(
    scratch,
    fs.readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

// Notes each addon that a process loads, which shows whose engine did the work.
write(scratch, {
  'watch.cjs': `const { dlopen } = process;
    process.dlopen = (...args) => (require('fs').appendFileSync(${JSON.stringify(addonLog)}, require('path').basename(args[1]) + '\\n'), dlopen(...args));`,
});

/** Gives `use` the environment for Node, and checks that only this library's addon was loaded. */
async function watched(library, preload, use) {
  fs.writeFileSync(addonLog, '');
  const NODE_OPTIONS = `--require ${JSON.stringify(path.join(scratch, 'watch.cjs'))} ${preload}`;
  const result = await use({ ...process.env, ...QUIET, NODE_OPTIONS });
  assert.deepEqual([...new Set(fs.readFileSync(addonLog, 'utf8').match(/^(pixmill|sharp)/gm))], [library]);
  return result;
}

async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const filesIn = (folder) =>
  fs
    .readdirSync(folder)
    .sort()
    .map((name) => fs.readFileSync(path.join(folder, name)));

const ELEVENTY = {
  'eleventy.mjs': `import fs from 'node:fs';
    import Image from '@11ty/eleventy-img';
    const options = { widths: [400, 800, 1600], formats: ['webp', 'jpeg'], outputDir: 'eleventy-out' };
    await Promise.all(fs.readdirSync('public').map((name) => Image('public/' + name, options)));`,
};

// Each gives, by name, the seconds that something took and the pictures that it made.

async function eleventy(project, env) {
  const output = path.join(project, 'eleventy-out');
  fs.rmSync(output, { recursive: true, force: true });
  const seconds = await secondsOf(() => run(process.execPath, ['eleventy.mjs'], { cwd: project, env }));
  return { 'Eleventy Image': { seconds, pictures: filesIn(output) } };
}

async function next(project, env) {
  const command = 'node_modules/next/dist/bin/next';
  if (!fs.existsSync(path.join(project, '.next'))) {
    write(project, {
      'next.config.mjs': "export default { images: { formats: ['image/avif', 'image/webp'] } };",
      'pages/index.js': 'export default function Page() { return null; }',
    });
    run(process.execPath, [command, 'build'], { cwd: project, env });
  }
  fs.rmSync(path.join(project, '.next/cache/images'), { recursive: true, force: true });
  const options = { cwd: project, env, stdio: ['ignore', 'pipe', 2] };
  const server = spawn(process.execPath, [command, 'start', '--hostname', '127.0.0.1', '--port', '0'], options);
  try {
    let said = '';
    for await (const chunk of server.stdout.iterator({ destroyOnReturn: false })) {
      said += chunk;
      if (said.includes('Ready')) break;
    }
    const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(said);
    const get = async (name, width, type) => {
      const response = await fetch(`${origin}/_next/image?url=/${encodeURIComponent(name)}&w=${width}&q=75`, {
        headers: { accept: type },
      });
      const picture = Buffer.from(await response.arrayBuffer());
      // Where the optimiser fails, Next.js serves the original.
      assert.deepEqual([response.headers.get('content-type'), (await sharp(picture).metadata()).width], [type, width]);
      return picture;
    };
    await get(photos[0], 64, 'image/jpeg');
    const results = {};
    for (const type of ['image/jpeg', 'image/webp', 'image/avif']) {
      const pictures = [];
      const seconds = await secondsOf(async () =>
        pictures.push(...(await Promise.all(photos.map((name) => get(name, 828, type))))),
      );
      results[`Next.js, ${type}`] = { seconds, pictures };
    }
    return results;
  } finally {
    if (server.kill()) await once(server, 'exit');
  }
}

async function astro(project, env) {
  const site = write(path.join(project, 'site'), {
    'astro.config.mjs': "export default { cacheDir: './cache' };",
    'src/pages/index.astro': `---
import { Image } from 'astro:assets';
const photos = Object.values(import.meta.glob('../photos/*', { eager: true, import: 'default' }));
---
{photos.map((photo) => <Image src={photo} width={1200} widths={[400, 800]} sizes="50vw" alt="" />)}`,
  });
  copyPhotos(path.join(site, 'src/photos'));
  fs.rmSync(path.join(site, 'cache'), { recursive: true, force: true });
  const command = path.join(project, 'node_modules/.bin/astro');
  const seconds = await secondsOf(() => run(process.execPath, [command, 'build', '--silent'], { cwd: site, env }));
  return { 'Astro, the whole build': { seconds, pictures: filesIn(path.join(site, 'dist/_astro')) } };
}

async function assertAlike(ours, theirs) {
  const [a, b] = await Promise.all(
    [ours, theirs].map(async (picture) => {
      const { format, width, height } = await sharp(picture).metadata();
      return { facts: { format, width, height }, samples: await sharp(picture).raw().toBuffer() };
    }),
  );
  assert.deepEqual(a.facts, b.facts);
  assert.ok(
    a.samples.reduce((sum, sample, index) => sum + Math.abs(sample - b.samples[index]), 0) / a.samples.length < 6,
  );
}

async function compare(framework, project) {
  const ours = await watched('pixmill', '--import pixmill/sharp/register', (env) => framework(project, env));
  const theirs = await watched('sharp', '', (env) => framework(project, env));
  for (const [name, { seconds, pictures }] of Object.entries(ours)) {
    const peer = theirs[name];
    assert.ok(pictures.length >= photos.length && pictures.length === peer.pictures.length);
    for (const [index, picture] of pictures.entries()) await assertAlike(picture, peer.pictures[index]);
    const bytes = Buffer.concat(pictures).length / Buffer.concat(peer.pictures).length;
    const times = `${seconds.toFixed(2)} s against ${peer.seconds.toFixed(2)} s, ${(peer.seconds / seconds).toFixed(1)}x`;
    console.log(`${name}: ${pictures.length} pictures, ${times}, ${bytes.toFixed(2)} of the bytes`);
  }
}

const SHIM = {
  'sharp-shim/package.json': { name: 'sharp', version: '0.35.6' },
  'sharp-shim/index.js': "module.exports = require('pixmill/sharp');",
};
const OVERRIDES = {
  npm: {
    own: { sharp: 'file:sharp-shim' },
    keys: { overrides: { sharp: '$sharp' } },
    install: ['npm', ...NPM_INSTALL],
  },
  pnpm: {
    keys: { pnpm: { overrides: { sharp: 'link:sharp-shim' } } },
    install: [
      path.join(root, 'node_modules/.bin/pnpm'),
      'install',
      '--ignore-scripts',
      '--reporter=silent',
      '--store-dir',
      path.join(scratch, 'store'),
    ],
  },
  yarn: {
    own: { sharp: 'link:./sharp-shim' },
    keys: { resolutions: { sharp: 'link:./sharp-shim' } },
    install: [
      'npx',
      '--yes',
      'yarn@1',
      'install',
      '--ignore-scripts',
      '--silent',
      '--cache-folder',
      path.join(scratch, 'yarn-cache'),
    ],
  },
};

async function checkOverrides(tarball) {
  for (const [
    name,
    {
      own,
      keys,
      install: [program, ...args],
    },
  ] of Object.entries(OVERRIDES)) {
    const dependencies = { pixmill: `file:${tarball}`, '@11ty/eleventy-img': '6', ...own };
    const project = write(path.join(scratch, name), {
      ...SHIM,
      ...ELEVENTY,
      'package.json': { private: true, dependencies, ...keys },
    });
    copyPhotos(path.join(project, 'public'));
    run(program, args, { cwd: project });
    await watched('pixmill', '', (env) => eleventy(project, env));
    console.log(`With the override for ${name}, Eleventy Image runs on pixmill.`);
  }
}

const isChosen = (name) => positionals.length === 0 || positionals.includes(name);
const tarball = flags.tarball ? path.resolve(flags.tarball) : pack();
const frameworks = [eleventy, next, astro].filter(({ name }) => isChosen(name));
if (frameworks.length > 0) {
  const project = write(path.join(scratch, 'project'), { ...ELEVENTY, 'package.json': { private: true } });
  copyPhotos(path.join(project, 'public'));
  run('npm', [...NPM_INSTALL, tarball, ...frameworks.flatMap(({ name }) => PACKAGES[name])], { cwd: project });
  for (const framework of frameworks) await compare(framework, project);
}
if (isChosen('overrides')) await checkOverrides(tarball);
