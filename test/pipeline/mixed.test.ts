// Every format and depth takes the same way, with libvips for the stages that pixmill has no kernel for.
import { transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { crop, type Pixels, resize } from '../../lib/document/graph.js';
import { difference, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { encoded, loaded, PNG, WEBP, waves } from './compare.js';

const TIFF = { format: 'tiff' };
const SMALL = { width: 151, height: 97 };
const lossless = { compression: 'deflate' } as const;

async function besidePlainLibvips(pixels: Pixels, encoding) {
  const quick = await encoded(pixels, encoding);
  const plain = await encoded(pixels, encoding, { rewrite: false, exact: true });
  expect(quick.channels).toBe(plain.channels);
  expect(quick.stages).toContainEqual(expect.stringMatching(/resize(\+turn)?$/));
  expect((await sharp(quick.data).metadata()).icc).toEqual((await sharp(plain.data).metadata()).icc);
  return difference(await rgbaOf(quick.data), await rgbaOf(plain.data)).psnr;
}

test.each([
  ['a turned JPEG with a profile', waves(403, 269).withMetadata({ orientation: 7 }).withIccProfile('p3').jpeg(), TIFF],
  ['a grey JPEG', waves(403, 269).toColourspace('b-w').jpeg(), TIFF],
  ['a PNG with alpha', waves(403, 269).ensureAlpha(0.5).png(), TIFF],
  ['a turned TIFF', waves(403, 269).withMetadata({ orientation: 6 }).withIccProfile('p3').tiff(lossless), PNG],
  ['a grey TIFF with alpha', waves(403, 269).toColourspace('b-w').ensureAlpha(0.5).tiff(lossless), PNG],
  ['a CMYK TIFF', waves(403, 269, 90).toColourspace('cmyk').tiff(lossless), TIFF],
  ['a 16-bit TIFF that becomes WebP', waves(403, 269, 90).toColourspace('rgb16').tiff(lossless), WEBP],
  ['a lossless WebP', waves(403, 269, 90).webp({ lossless: true }), PNG],
  ['a TIFF that becomes WebP', waves(403, 269, 90).withIccProfile('p3').tiff(lossless), WEBP],
])('%s is resized as libvips resizes it', async (_, picture, encoding) => {
  const source = await loaded(await picture.toBuffer());
  for (const input of [source, crop(source, { x: 5, y: 9, width: 230, height: 199 })]) {
    expect(await besidePlainLibvips(resize(input, SMALL), encoding)).toBeGreaterThan(38);
  }
});

test('a picture that is too large to hold is resized in strips', async () => {
  const source = await loaded(await waves(400, 300, 90).resize(4000).tiff({ compression: 'none' }).toBuffer());
  expect(await besidePlainLibvips(resize(source, SMALL), PNG)).toBeGreaterThan(42);
});

test('16 bits are kept where the output holds them', async () => {
  const pixels = resize(await loaded(await waves(203, 131).toColourspace('rgb16').png().toBuffer()), SMALL);
  expect((await encoded(pixels, PNG)).data).toEqual((await encoded(pixels, PNG, { rewrite: false })).data);
});

test('an opaque picture turns as it does with an alpha channel, and stays opaque', async () => {
  const turned = async (picture) => {
    const procedures = [{ type: 'rotate', angle: 17 }];
    return (await transform(await picture.png().toBuffer(), { format: 'png', procedures })).data;
  };
  const [opaque, withAlpha] = [await turned(photo(120, 90)), await turned(photo(120, 90).ensureAlpha())];
  const onGrey = async (file) => rgbaOf(await sharp(file).flatten({ background: 'grey' }).png().toBuffer());
  expect(difference(await onGrey(opaque), await onGrey(withAlpha)).psnr).toBeGreaterThan(45);
  const picture = await rgbaOf(opaque);
  for (let step = 0; step < 40; step++) expect(pixelAt(picture, 50 + step, 40 + step)[3]).toBe(255);
});
