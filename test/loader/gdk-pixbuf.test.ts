import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ImageLoader } from '../../lib/index.js';
import { magick, opaquePng } from '../formats/simple/oracle.js';
import { folderWith } from '../support/files.js';
import { eventsOf, feed } from './feed.js';

async function loadAsTheScriptDoes(bytes: Buffer) {
  const loader = new ImageLoader();
  const events = eventsOf(loader);
  let size: unknown;
  loader.on('size-prepared', (prepared) => {
    size = prepared;
  });
  await feed(loader, bytes, () => 500);
  // The outcomes are not compared, since gdk-pixbuf takes a cut file for a whole one.
  await Promise.allSettled([loader.close()]);
  return { events, size };
}

test('events come in the order that gdk-pixbuf gives them', async () => {
  const formats = ['png', 'jpeg', 'gif', 'bmp', 'ico', 'tga', 'ppm', 'xpm', 'tiff'];
  const files = Object.fromEntries(formats.map((format) => [format, magick(opaquePng, `${format}:-`)]));
  for (const format of ['png', 'jpeg', 'gif'])
    files[`interlaced ${format}`] = magick(opaquePng, `-interlace plane ${format}:-`);
  files['cut bmp'] = files.bmp.subarray(0, 1000);
  files['no picture'] = Buffer.from('plain words');

  const script = path.join(import.meta.dirname, 'gdk-pixbuf-events.py');
  const names = Object.keys(files);
  const lines = execFileSync('python3', [script, ...names], { cwd: folderWith(files), encoding: 'utf8' }).split('\n');
  for (const [index, name] of names.entries()) {
    expect.soft(await loadAsTheScriptDoes(files[name]), name).toEqual(JSON.parse(lines[index]));
  }
});
