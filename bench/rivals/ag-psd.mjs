// Exports a PSD's layers as a Node program would without pixmill. node bench/rivals/ag-psd.mjs FILE FOLDER
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { initializeCanvas, readPsd } from 'ag-psd';
import sharp from 'sharp';

const [file, folder] = process.argv.slice(2);
sharp.cache(false);
initializeCanvas(undefined, (width, height) => ({ width, height, data: new Uint8ClampedArray(width * height * 4) }));
const { children } = readPsd(fs.readFileSync(file), {
  useImageData: true,
  skipCompositeImageData: true,
  skipThumbnail: true,
});

async function work() {
  for (let layer = children.shift(); layer; layer = children.shift()) {
    const { data, width, height } = layer.imageData;
    await sharp(data, { raw: { width, height, channels: 4 } })
      .png()
      .toFile(path.join(folder, `${layer.name}.png`));
  }
}
await Promise.all(Array.from({ length: os.availableParallelism() }, work));
