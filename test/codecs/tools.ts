import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { type ImageInput, type TransformOptions, transform } from '../../lib/index.js';
import { folderWith } from '../support/files.js';
import { rgbaOf } from '../support/pictures.js';

export const root = path.join(import.meta.dirname, '../..');

export const tool = (name: string, args: string[], cwd?: string) =>
  // libvips in this process sets VIPSHOME, under which Debian's vips would look for its modules in vain.
  execFileSync(name, args, {
    cwd,
    env: { PATH: process.env.PATH },
    maxBuffer: 1 << 28,
    stdio: ['ignore', 'pipe', 'pipe'],
  });

/** The file that ImageMagick writes; `args` ends with its name. */
export function magick(files: Record<string, Uint8Array>, args: string) {
  const folder = folderWith(files);
  const words = args.split(' ');
  tool('convert', words, folder);
  return fs.readFileSync(path.join(folder, words.at(-1)?.replace(/^\w+:/, '') as string));
}

export const exifTags = (bytes: Uint8Array, ...tags: string[]) =>
  JSON.parse(
    tool('exiftool', ['-j', '-n', ...tags.map((tag) => `-${tag}`), 'file'], folderWith({ file: bytes })).toString(),
  )[0];

export const decoded = async (input: ImageInput, options: TransformOptions = {}) =>
  rgbaOf((await transform(input, { format: 'png', ...options })).data);

export const pixmill = (args: string[], cwd: string, cli = path.join(root, 'dist/cli.js')) =>
  spawnSync(process.execPath, [cli, ...args], { cwd, encoding: 'utf8' });
