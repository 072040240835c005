// Pictures for the benchmark that are the same on every machine, and cost a codec about what real ones do.
import sharp from 'sharp';

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Smooth noise with one random value for each `cell` pixels. */
function noise(width, height, cell, channels, random) {
  const raw = { width: Math.ceil(width / cell) + 1, height: Math.ceil(height / cell) + 1, channels };
  const cells = new Uint8Array(raw.width * raw.height * channels).map(() => random() * 256);
  const image = sharp(cells, { raw }).resize(width, height, { fit: 'fill', kernel: 'cubic' });
  return (channels === 1 ? image.toColourspace('b-w') : image).raw().toBuffer();
}

/** Like a photo: broad colour, hard edges, areas in and out of focus, and grain. */
export async function photo(width, height, seed) {
  const random = randomFrom(seed);
  const colour = await noise(width, height, width / 4, 3, random);
  const [focus, shapes, coarse, fine] = await Promise.all(
    [width / 5, 90, 17, 4].map((cell) => noise(width, height, cell, 1, random)),
  );
  const pixels = new Uint8ClampedArray(colour.length);
  for (let i = 0; i < focus.length; i++) {
    const sharpness = (focus[i] / 255) ** 2;
    const edge = shapes[i] + coarse[i] / 6 > 170 ? 40 : 0;
    const light = edge + sharpness * ((coarse[i] - 128) * 0.35 + (fine[i] - 128) * 0.25) + random() * 6;
    for (let c = 0; c < 3; c++) pixels[i * 3 + c] = 30 + colour[i * 3 + c] * 0.45 + shapes[i] * 0.2 + light;
  }
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

/** Like a wallpaper or an illustration: gradients and antialiased shapes, on transparency unless `opaque`. */
export function graphic(width, height, seed, opaque) {
  const random = randomFrom(seed);
  const upTo = (limit) => Math.round(random() * limit);
  const colour = () => `hsl(${upTo(360)},${30 + upTo(60)}%,${25 + upTo(50)}%)`;
  const gradient = (id) =>
    `<linearGradient id="g${id}" y2="1"><stop stop-color="${colour()}"/><stop offset="1" stop-color="${colour()}"/></linearGradient>`;
  const shape = (id) =>
    `${gradient(id)}<ellipse cx="${upTo(width)}" cy="${upTo(height)}" rx="${upTo(width / 4)}" ry="${upTo(height / 4)}"
      fill="url(#g${id})" stroke="${colour()}" stroke-width="${upTo(4)}" opacity="${0.4 + random() * 0.6}"/>`;
  const ground = opaque ? `${gradient('round')}<rect width="100%" height="100%" fill="url(#ground)"/>` : '';
  const shapes = Array.from({ length: 40 }, (_, id) => shape(id)).join('');
  const image = sharp(svg(width, height, ground + shapes));
  return opaque ? image.removeAlpha() : image;
}

export function svg(width, height, content) {
  return Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${content}</svg>`);
}

/** An ICC profile with the primaries and the gamma of Adobe RGB (1998). */
export function adobeRgbProfile() {
  const words = (...values) => Buffer.from(Int32Array.from(values).buffer).swap32();
  const fixed = (values) => words(...values.map((value) => Math.round(value * 65536)));
  const xyz = (...values) => Buffer.concat([Buffer.from('XYZ \0\0\0\0'), fixed(values)]);
  const curve = Buffer.concat([Buffer.from('curv'), words(0, 1, 563 << 16)]);
  const white = [0.9642, 1, 0.82491];
  const tags = Object.entries({
    wtpt: xyz(...white),
    rXYZ: xyz(0.60974, 0.31111, 0.01947),
    gXYZ: xyz(0.20528, 0.62567, 0.06087),
    bXYZ: xyz(0.14919, 0.06322, 0.74457),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  });
  let end = 132 + tags.length * 12;
  const table = tags.flatMap(([name, data]) => {
    end += data.length;
    return [Buffer.from(name), words(end - data.length, data.length)];
  });
  const header = Buffer.alloc(128);
  words(end, 0, 0x02100000).copy(header);
  header.write('mntrRGB XYZ ', 12);
  header.write('acsp', 36);
  fixed(white).copy(header, 68);
  return Buffer.concat([header, words(tags.length), ...table, ...tags.map(([, data]) => data)]);
}
