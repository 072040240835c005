import { atFrame, operation, type Pixels } from '../document/graph.js';
import type { ArgumentsOf, OperationName } from '../engine/operations.js';
import type { ProcedureContext } from './procedure.js';

/** Anything that can have the engine compute pixels now. */
export type Reader = Pick<ProcedureContext, 'read'>;

/** Runs an operation that answers with `count` whole numbers (native/ops/answer.h). No picture leaves the engine. */
export async function ask<Name extends OperationName>(
  { read }: Reader,
  op: Name,
  count: number,
  inputs: readonly Pixels[],
  args: ArgumentsOf<Name>,
): Promise<number[]> {
  const { data } = await read(operation(op, { width: count, height: 1 }, inputs, args));
  return [...new Int32Array(Uint8Array.from(data).buffer)];
}

/** The picture in every frame of the animation that is being converted, or else alone. */
export function framesOf({ mode, document }: ProcedureContext, pixels: Pixels): Pixels[] {
  const delays = mode === 'convert' ? document.header.delays : undefined;
  return delays?.map((_, frame) => atFrame(pixels, document.source, frame)) ?? [pixels];
}
