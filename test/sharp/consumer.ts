// Compiled, never run: what programs for sharp write, as an ES module and as CommonJS.
import fs from 'node:fs';
import sharp, { type Metadata, type ResizeOptions, type Sharp } from 'pixmill/sharp';

const options: ResizeOptions = { width: 100, fit: sharp.fit.inside, position: 'left top', background: '#fff8' };
const image: Sharp = sharp('a.jpg', { failOn: 'none', limitInputPixels: false }).rotate().resize(options);
const webp: sharp.WebpOptions = { quality: 70, delay: [10, 20] };
const overlays: sharp.OverlayOptions[] = [{ input: { text: { text: 'a', rgba: true } }, gravity: sharp.gravity.south }];

export async function main(): Promise<number> {
  const { width }: Metadata = await image.metadata();
  const { data, info } = await image.clone().composite(overlays).webp(webp).toBuffer({ resolveWithObject: true });
  sharp(data, { raw: info }).toFile('b.png', (error, { size }) => console.log(error, size));
  fs.createReadStream('a.jpg')
    .pipe(sharp().toFormat('avif', { effort: 2 }))
    .pipe(process.stdout);
  // @ts-expect-error: there is no such fit
  image.resize(1, 1, { fit: 'squeeze' });
  // @ts-expect-error: a region needs all four numbers
  image.extract({ left: 0, top: 0 });
  return width + (await image.stats()).dominant.r;
}
