// Packs pixmill, lints the package, and runs it from npm and pnpm in a Debian root with no compiler or image library.
// It needs to be root, for debootstrap and chroot.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { root, run } from '../setup/steps.mjs';
import { installSystemPackages } from '../setup/system-packages.mjs';
import { newProject, runMainJob } from './main-job.mjs';

const MOST_TARBALL_BYTES = 4e6;
const tool = (name) => path.join(root, 'node_modules/.bin', name);
const output = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' });

function pack(folder) {
  run('npm', ['pack', '--loglevel=warn', '--pack-destination', folder]);
  const tarball = path.join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
  const { size } = fs.statSync(tarball);
  console.log(`The tarball has ${size} bytes.`);
  assert.ok(size < MOST_TARBALL_BYTES);
  run(tool('publint'), ['run', '--strict', tarball]);
  run(tool('attw'), [tarball, '--format', 'ascii']);
  return tarball;
}

/** The release that this machine runs, from where this machine gets it, with nothing added but Node. */
function makeMinimalRoot(folder) {
  const [, release] = /^VERSION_CODENAME=(\w+)/m.exec(fs.readFileSync('/etc/os-release', 'utf8'));
  if (output('apt-get', 'indextargets').trim() === '') run('apt-get', ['-qq', 'update']);
  const [mirror] = output('apt-get', 'indextargets', '--format', '$(REPO_URI)', `Codename: ${release}`).split('\n');
  run('debootstrap', ['--variant=minbase', release, folder, mirror], { stdio: ['ignore', 'ignore', 2] });
  fs.copyFileSync(process.execPath, path.join(folder, 'usr/bin/node'));
  const unwanted = fs
    .readdirSync(path.join(folder, 'usr'), { recursive: true })
    .filter((file) => /bin\/(cc|g\+\+)$|lib(jpeg|png|webp|vips)/.test(file));
  assert.deepEqual(unwanted, []);
  return folder;
}

installSystemPackages(['package']);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-tarball-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const tarball = pack(scratch);
const minimalRoot = makeMinimalRoot(path.join(scratch, 'root'));

const INSTALLS = {
  npm: ['npm', 'install', '--no-audit', '--no-fund'],
  pnpm: [tool('pnpm'), 'add', '--reporter=silent', '--store-dir', path.join(scratch, 'store')],
};
for (const [name, [program, ...args]] of Object.entries(INSTALLS)) {
  const project = newProject(path.join(minimalRoot, name));
  // With sharp installed second, to see that it still finds its own libvips.
  for (const dependency of [tarball, 'sharp'])
    run(program, [...args, '--ignore-scripts', dependency], { cwd: project });
  const node = ['chroot', minimalRoot, 'env', '-i', '-C', `/${name}`, '/usr/bin/node'];
  for (const format of ['jpg', 'webp']) assert.ok(!(await runMainJob(project, format, node)).includes('libvips'));
  const both =
    "require('pixmill').inspect('photos/dawn.jpg').then(() => require('sharp')('photos/dawn.jpg').metadata())";
  run(node[0], [...node.slice(1), '--eval', both]);
  console.log(`Installed with ${name}, the main job runs on the tuned path.`);
}
