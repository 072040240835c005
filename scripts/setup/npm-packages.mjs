import fs from 'node:fs';
import path from 'node:path';
import { root, run } from './steps.mjs';

const packagesIn = (file) => JSON.parse(fs.readFileSync(path.join(root, file), 'utf8')).packages;

function isInstalled() {
  if (!fs.existsSync(path.join(root, 'node_modules/.package-lock.json'))) return false;
  const installed = packagesIn('node_modules/.package-lock.json');
  const { '': project, ...locked } = packagesIn('package-lock.json');
  // The optional codecs run on every platform, and the tests need them.
  const isCodec = (place, os) => !os && place.replace('node_modules/', '') in project.optionalDependencies;
  return Object.entries(locked).every(
    ([place, { version, optional, os }]) => (optional && !isCodec(place, os)) || installed[place]?.version === version,
  );
}

export function installNpmPackages() {
  if (isInstalled()) return;
  // Unlike "npm ci", this leaves libvips's files as they are, and with them the native build.
  run('npm', ['install', '--no-save', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    shell: process.platform === 'win32',
  });
}
