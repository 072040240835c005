import { type ProcedureStep, transform } from 'pixmill';
import { painted, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';

/** The RGBA pixels after these procedures. */
export async function after(input: string | Uint8Array, ...procedures: ProcedureStep[]) {
  return rgbaOf((await transform(input, { procedures, format: 'png' })).data);
}

/** Every hue at many saturations and values, short of black and white, with a strip of greys and a little grain. */
export function swatches({ alpha = false } = {}) {
  const random = seeded(5);
  return painted(96, 64, (x, y) => {
    const wave = (turn: number) => 0.5 + 0.5 * Math.cos(2 * Math.PI * (x / 96 + turn));
    const [value, saturation] = [50 + 2.7 * y, x < 6 ? 0 : 0.15 + 0.09 * (y % 8)];
    const colour = [0, 1 / 3, 2 / 3].map(
      (turn) => value * (1 - saturation * wave(turn)) + (x < 6 ? 0 : random.next() * 5),
    );
    return alpha ? [...colour, 520 - 16 * Math.hypot(x - 48, y - 32)] : colour;
  })
    .png()
    .toBuffer();
}
