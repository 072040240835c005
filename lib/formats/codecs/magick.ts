import fs from 'node:fs';
import { packageRequire } from '../../package/root.js';
import { lazily } from './codec.js';

/** ImageMagick in WebAssembly, which works in 8 bits. Always name the format to it, so that it tries no other. */
export const magick = lazily(async () => {
  const library = await import('@imagemagick/magick-wasm');
  const wasm = packageRequire().resolve('@imagemagick/magick-wasm/magick.wasm');
  await library.initializeImageMagick(fs.readFileSync(wasm));
  return library;
});
