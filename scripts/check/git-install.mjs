// Installs the committed tree from a git URL, which builds from source, as if the optional codecs' headers were missing.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, run } from '../setup/steps.mjs';
import { installedPixmill, newProject, runMainJob } from './main-job.mjs';

const WITHOUT = ['BZIP2', 'LZMA', 'ZSTD'];
const project = newProject(fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-git-')));
process.on('exit', () => fs.rmSync(project, { recursive: true, force: true }));

// npm builds in a clone inside its cache. With paths made relative there too, ccache has the checkout's objects.
const CCACHE_BASEDIR = execFileSync('npm', ['config', 'get', 'cache'], { encoding: 'utf8' }).trim();
const env = { ...process.env, PIXMILL_WITHOUT: WITHOUT.join(','), CCACHE_BASEDIR };
run('npm', ['install', '--no-audit', '--no-fund', `git+${pathToFileURL(root).href}`], { cwd: project, env });

assert.ok(!(await runMainJob(project, 'jpg')).includes('libvips'));
await runMainJob(project, 'webp');
await runMainJob(project, 'png');
const [{ missing }] = installedPixmill(project, ['doctor']);
assert.deepEqual(missing.map((gap) => gap.package).sort(), ['libbz2-dev', 'liblzma-dev', 'libzstd-dev']);
console.log('Installed from git without the optional codecs, the main job runs and doctor names the gaps.');
