import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { type Recipe, run } from 'pixmill';
import { type Chunk, chunk, fileOf, header } from '../png/build-png.js';
import { be, join } from '../support/binary.js';
import { folderWith } from '../support/files.js';
import { photo } from '../support/pictures.js';

export const latin1 = (text: string) => Buffer.from(text, 'latin1');
export const jpeg = (width = 96, height = 64, seed = 1) => photo(width, height, { seed }).jpeg().toBuffer();

export const tagged = (file: Uint8Array, ...tags: string[]) =>
  execFileSync('exiftool', ['-q', '-q', '-n', ...tags.map((tag) => `-${tag}`), '-'], { input: file });

/** All that ExifTool finds, by `Group:Name`. */
export const tagsOf = (file: Uint8Array, ...flags: string[]) =>
  JSON.parse(execFileSync('exiftool', ['-j', '-n', '-G1', '-a', ...flags, '-'], { input: file, encoding: 'utf8' }))[0];

export const withSegment = (file: Buffer, marker: number, ...contents: (string | Uint8Array)[]) =>
  join(file.subarray(0, 2), be(1, 0xff, marker), be(2, join(contents).length + 2), contents, file.subarray(2));

export const xmpOf = (namespaces: Record<string, string>, body: string) =>
  `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description ${Object.entries(
    namespaces,
  )
    .map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`)
    .join(' ')}>${body}</rdf:Description></rdf:RDF></x:xmpmeta>`;
export const XMP_PREFIX = 'http://ns.adobe.com/xap/1.0/\0';

/** 8 x 8 pixels of one colour. */
export function pngOf(rgb: number[], ...chunks: Chunk[]) {
  const rows = Buffer.alloc(8 * 25, join(be(1, 0), Buffer.alloc(24, Buffer.from(rgb))));
  return fileOf([header(8, 8, { type: 2, depth: 8 }), ...chunks, chunk('IDAT', zlib.deflateSync(rows)), chunk('IEND')]);
}

export const box = (type: string, ...contents: (string | Uint8Array)[]) =>
  join(be(4, join(contents).length + 8), latin1(type), contents);

/** Converts one file. `bytes` is the output, or in place whatever is then at the input's path. */
export async function convert(name: string, contents: Uint8Array | string, recipe: Recipe = {}) {
  const folder = folderWith({ [`in/${name}`]: contents });
  const input = path.join(folder, 'in', name);
  const place = recipe.inPlace ? {} : { folder: path.join(folder, 'out') };
  const [result] = (await run({ inputs: [path.dirname(input)], ...place, ...recipe })).results;
  const bytes = fs.readFileSync(result.status === 'written' ? result.output : input);
  return { ...result, bytes, codes: (result.losses ?? []).map(({ code }) => code) };
}
