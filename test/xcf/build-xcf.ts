// Writes uncompressed, 8-bit XCF straight from the specification, for files that GIMP 2.10 would never make.

export const words = (...values: number[]) => Buffer.from(new Int32Array(values).buffer).swap32();
export const float = (value: number) => Buffer.from(Float32Array.of(value).buffer).swap32();
export const text = (value: string) => Buffer.concat([words(Buffer.byteLength(value) + 1), Buffer.from(`${value}\0`)]);
export const property = (type: number, ...parts: Uint8Array[]) =>
  Buffer.concat([words(type, Buffer.concat(parts).length), ...parts]);
export const parasite = (name: string, data: string) =>
  property(21, text(name), words(1, Buffer.byteLength(data)), Buffer.from(data));

export const PROP = { selected: 2, opacity: 6, mode: 7, visible: 8, offsets: 15, group: 29, path: 30, tag: 34 };

export interface XcfLayer {
  name: string;
  /** At most 64 a side, so that it is one tile. */
  size?: [number, number];
  /** RGBA. */
  color?: number[];
  properties?: Uint8Array[];
  /** The value of every pixel of its mask. */
  mask?: number;
  effects?: { operation: string; properties: Uint8Array[] }[];
}

export function buildXcf(
  layers: XcfLayer[],
  { version = 11, size = [8, 8], properties = [] as Uint8Array[] } = {},
): Buffer {
  const parts: Uint8Array[] = [];
  let length = 0;
  const put = (...more: Uint8Array[]) => {
    parts.push(...more);
    length += more.reduce((sum, part) => sum + part.length, 0);
  };
  /** Gives the function that points it at what is put next. */
  const pointer = () => {
    const bytes = Buffer.alloc(version >= 11 ? 8 : 4);
    put(bytes);
    return () => bytes.writeUInt32BE(length, bytes.length - 4);
  };
  const pixels = (sides: number[], pixel: number[]) => {
    put(words(...sides, pixel.length));
    for (const next of [words(...sides), Buffer.alloc(sides[0] * sides[1] * pixel.length, Buffer.from(pixel))]) {
      const [here] = [pointer(), pointer()];
      here();
      put(next);
    }
  };

  put(Buffer.from(`gimp xcf v${String(version).padStart(3, '0')}\0`), words(...size, 0));
  put(...(version >= 4 ? [words(150)] : []), ...properties, words(0, 0));
  const starts = layers.map(pointer);
  for (let list = 0; list < (version >= 18 ? 3 : 2); list++) pointer();
  for (const [index, layer] of layers.entries()) {
    const { name, size: sides = size, color = [0, 0, 0, 0], properties: own = [], mask, effects = [] } = layer;
    starts[index]();
    put(words(...sides, 1), text(name), ...own, words(0, 0));
    const [toPixels, toMask] = [pointer(), pointer()];
    const toEffects = effects.map(pointer);
    if (version >= 20) pointer();
    toPixels();
    pixels(sides, color);
    if (mask !== undefined) {
      toMask();
      put(words(...sides), text('mask'), words(0, 0));
      pointer()();
      pixels(sides, [mask]);
    }
    for (const [at, effect] of effects.entries()) {
      toEffects[at]();
      put(text('Effect'), text('icon'), text(effect.operation), text('0:0'), ...effect.properties, words(0, 0));
      pointer();
    }
  }
  return Buffer.concat(parts);
}
