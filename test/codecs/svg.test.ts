import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { inspect, transform } from '../../lib/index.js';
import { folderWith } from '../support/files.js';
import { painted, pixelAt } from '../support/pictures.js';
import { decoded } from './tools.js';

const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xi="http://www.w3.org/2001/XInclude"';
const svg = (body: string, prologue = '') =>
  Buffer.from(`${prologue}<svg ${NAMESPACES} width="20" height="10">${body}</svg>`);
const RED = '<rect id="red" width="20" height="10" fill="red"/>';
const redPng = await painted(20, 10, () => [255, 0, 0])
  .png()
  .toBuffer();

test('reads svgz, and a drawing after a long comment', async () => {
  for (const bytes of [gzipSync(svg(RED)), svg(RED, `<?xml version="1.0"?><!--${' licence'.repeat(900)}-->`)]) {
    expect(pixelAt(await decoded(bytes), 5, 5)).toEqual([255, 0, 0, 255]);
  }
  await expect(inspect(gzipSync('other text'))).rejects.toMatchObject({ code: 'unsupported-format' });
});

test('a cut drawing is truncated', async () => {
  for (const bytes of [svg(RED), gzipSync(svg(RED))]) {
    await expect(transform(bytes.subarray(0, -12))).rejects.toMatchObject({ code: 'truncated' });
  }
});

test('is drawn at the size that it is scaled to', async () => {
  const large = await decoded(svg('<rect width="10" height="10"/>'), { procedures: [{ type: 'scale', width: 400 }] });
  expect([pixelAt(large, 199, 50)[3], pixelAt(large, 200, 50)[3]]).toEqual([255, 0]);
  expect(await decoded(svg(RED), { load: { density: 144 } })).toMatchObject({ width: 40, height: 20 });
});

test('reads neither other files nor the network', async () => {
  const files = { 'red.png': redPng, 'red.svg': svg(RED), 'red.xml': RED, 'red.css': 'rect { fill: red }' };
  const requests: string[] = [];
  const server = http.createServer(({ url = '' }, response) => {
    requests.push(url);
    response.end(files[url.slice(1)]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const folder = folderWith(files);

  const image = (href: string) => svg(`<image width="20" height="10" href="${href}"/>`);
  const black = '<rect width="20" height="10"/>';
  const drawingsFor = (base: string) => [
    image(`${base}red.png`),
    svg(`<use href="${base}red.svg#red"/>`),
    svg(`<xi:include href="${base}red.svg"><xi:fallback/></xi:include>`),
    svg(`<style>@import url("${base}red.css");</style>${black}`),
    svg(black, `<?xml version="1.0"?><?xml-stylesheet type="text/css" href="${base}red.css"?>`),
    svg('&red;', `<!DOCTYPE svg [<!ENTITY red SYSTEM "${base}red.xml">]>`),
  ];
  const isRed = async (drawing: Buffer) => {
    const file = path.join(folderWith({ ...files, 'a.svg': drawing }), 'a.svg');
    const picture = await decoded(file).catch((error) => void expect(error.code).toBe('corrupt'));
    return picture !== undefined && pixelAt(picture, 5, 5)[0] > 0;
  };

  expect(await isRed(image(`data:image/png;base64,${redPng.toString('base64')}`))).toBe(true);
  for (const base of ['', `${folder}/`, `${pathToFileURL(folder)}/`, origin]) {
    for (const drawing of drawingsFor(base)) expect(await isRed(drawing), drawing.toString()).toBe(false);
  }
  await fetch(`${origin}red.css`);
  expect(requests).toEqual(['/red.css']);
});
