const lanczos = (x: number) =>
  x === 0 ? 1 : (3 * Math.sin(Math.PI * x) * Math.sin((Math.PI * x) / 3)) / (Math.PI * x) ** 2;

/** Resizes each of `lines` lines of RGBA samples, and transposes them. */
function resizeLines(samples: Float64Array, lines: number, to: number) {
  const from = samples.length / 4 / lines;
  const stretch = Math.max(1, from / to);
  const result = new Float64Array(to * lines * 4);
  for (let place = 0; place < to; place++) {
    const centre = ((place + 0.5) * from) / to - 0.5;
    const taps: [number, number][] = [];
    for (let at = Math.ceil(centre - 3 * stretch); at < centre + 3 * stretch; at++) {
      taps.push([Math.max(0, Math.min(from - 1, at)), lanczos((at - centre) / stretch)]);
    }
    const total = taps.reduce((sum, [, weight]) => sum + weight, 0);
    for (const [at, weight] of taps) {
      for (let i = 0; i < lines * 4; i++) {
        result[place * lines * 4 + i] += (samples[((i >> 2) * from + at) * 4 + (i & 3)] * weight) / total;
      }
    }
  }
  return result;
}

/** Lanczos 3 by its definition: in floating point, weighted by alpha, and clipped only at the end. */
export function exactlyResized({ data, height }, size: { width: number; height: number }) {
  const weighted = Float64Array.from(data, (value: number, i) => (i % 4 === 3 ? value : value * data[i | 3]));
  const scaled = resizeLines(resizeLines(weighted, height, size.width), size.width, size.height);
  const samples = Uint8ClampedArray.from(scaled, (value, i) => (i % 4 === 3 ? value : value / scaled[i | 3]));
  return { ...size, data: Buffer.from(samples) };
}
