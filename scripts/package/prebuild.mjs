import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import prebuildify from 'prebuildify';
import { root } from '../setup/steps.mjs';
import { copyLicences } from './licences.mjs';

/** What a user's machine cannot be expected to have. */
const CODECS = /^lib(jpeg|webp|sharpyuv|deflate|bz2|lzma|zstd|z)\.so/;

/** Puts the codec libraries that the addon needs beside it, where its run path looks first. */
function copyCodecs(folder) {
  const needed = execFileSync('ldd', [path.join(root, 'build/Release/pixmill.node')], { encoding: 'utf8' });
  for (const [, name, file] of needed.matchAll(/^\s*(\S+) => (\/\S+)/gm)) {
    if (CODECS.test(name)) fs.copyFileSync(file, path.join(folder, name));
  }
}

export async function prebuild() {
  // prebuildify moves the addon out of its build folder, so it gets a copy in a folder of its own.
  const staging = path.join(root, 'build/prebuild');
  fs.rmSync(staging, { recursive: true, force: true });
  fs.mkdirSync(staging, { recursive: true });
  await promisify(prebuildify)({
    name: 'pixmill',
    cwd: staging,
    out: staging,
    napi: true,
    strip: process.platform !== 'win32',
    nodeGyp: path.join(root, 'scripts/package', `node-gyp-adapter.${process.platform === 'win32' ? 'cmd' : 'mjs'}`),
  });

  // glibc and musl get a folder each, because the codec libraries beside their addons have equal names.
  const isMusl = process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
  const platform = `${process.platform}-${process.arch}`;
  const folder = path.join(root, 'prebuilds', isMusl ? `linuxmusl-${process.arch}` : platform);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(path.join(staging, 'prebuilds', platform), folder, { recursive: true });
  if (process.platform === 'linux') copyCodecs(folder);
  copyLicences(folder);
}
