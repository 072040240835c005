import fs from 'node:fs';
import path from 'node:path';
import { type Recipe, type RunOptions, run } from 'pixmill';
import sharp from 'sharp';

/** One level of grey all over. Stored without compression, so that all of one size are equally long. */
export const grey = (level: number, width = 8) =>
  sharp(Buffer.alloc(width * width * 3, level), { raw: { width, height: width, channels: 3 } })
    .png({ compressionLevel: 0 })
    .toBuffer();

export const levelOf = async (...file: string[]) =>
  (
    await sharp(fs.readFileSync(path.join(...file)))
      .raw()
      .toBuffer()
  )[0];

export const widthOf = async (...file: string[]) => (await sharp(fs.readFileSync(path.join(...file))).metadata()).width;

export const HALF = [{ type: 'scale', width: '50%' }];

/** An update in place of the folder `in`. It gives the report, and each result as `status input` or `code input`. */
export async function inPlace(folder: string, { inputs = ['in'], ...recipe }: Recipe = {}, options?: RunOptions) {
  const all = [inputs].flat().map((input) => path.join(folder, input));
  const report = await run({ inPlace: true, overwrite: 'update', procedures: HALF, ...recipe, inputs: all }, options);
  const told = report.results.map(
    (each) => `${each.status === 'failed' ? each.error.code : each.status} ${path.relative(folder, each.input)}`,
  );
  return { ...report, told };
}
