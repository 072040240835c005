import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root, run } from './steps.mjs';

/** Debian's names. */
export const PACKAGES = {
  build: ['g++', 'cmake', 'ninja-build', 'libjpeg-dev', 'zlib1g-dev', 'libdeflate-dev', 'libwebp-dev'],
  codecs: ['libbz2-dev', 'liblzma-dev', 'libzstd-dev'],
  // Independent readers and real peers that the tests compare with.
  test: [
    'imagemagick',
    'libvips-tools',
    'libjpeg-turbo-progs',
    'libimage-exiftool-perl',
    'libtiff-tools',
    'poppler-utils',
    'fonts-dejavu-core',
    'gimp',
    'gegl',
    'redis-server',
    'chromium',
    'libgdk-pixbuf-2.0-0',
    'python3',
    'libavif-bin',
    'libheif-examples',
    'acl',
    'attr',
    'fontconfig',
    'procps',
    'time',
    'webp',
  ],
  // So that builds of the same sources in other folders cost little.
  cache: ['ccache'],
  package: ['debootstrap'],
  arm64: ['g++-aarch64-linux-gnu', 'qemu-user'],
  sanitizers: ['clang', 'libclang-rt-dev', 'llvm'],
  lint: ['clang-format', 'clang-tidy-22'],
};

function missingAmong(packages) {
  const query = ['--show', '--showformat', '${Package} ${db:Status-Status}\n', ...packages];
  const installed = new Set(spawnSync('dpkg-query', query, { encoding: 'utf8' }).stdout.split('\n'));
  return packages.filter((name) => !installed.has(`${name} installed`));
}

/** Installs what is missing where that needs no password; otherwise prints the command and lets set-up try its luck. */
export function installSystemPackages(groups) {
  if (!fs.existsSync('/var/lib/dpkg/status')) return;
  const missing = missingAmong(groups.flatMap((group) => PACKAGES[group]));
  if (missing.length === 0) return;

  const isRoot = process.getuid() === 0;
  if (!isRoot && spawnSync('sudo', ['-n', 'true']).status !== 0) {
    console.error(`Some system packages are missing. Install them with:\n  sudo apt-get install ${missing.join(' ')}`);
    return;
  }
  console.error(`Installing ${missing.join(', ')}`);
  const aptGet = [...(isRoot ? [] : ['sudo', '-n']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  run(aptGet[0], [...aptGet.slice(1), 'update']);
  run(aptGet[0], [...aptGet.slice(1), 'install', '--yes', '--no-install-recommends', ...missing]);
  // An earlier build went without these codecs, so it starts again.
  if (missing.some((name) => PACKAGES.codecs.includes(name)))
    fs.rmSync(path.join(root, 'build'), { recursive: true, force: true });
}
