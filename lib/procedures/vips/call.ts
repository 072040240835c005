import { boundsOf } from '../../document/document.js';
import type { Placed } from '../../document/filters.js';
import { operation as node, type Pixels, reuse } from '../../document/graph.js';
import { render, renderLayers } from '../../document/render.js';
import type { VipsInput, VipsOperation } from '../../engine/addon.js';
import type { PlainOptions } from '../../options/check.js';
import { ask } from '../ask.js';
import { areaOf } from '../filters/blending.js';
import type { EffectForItem } from '../filters/filter.js';
import type { ProcedureContext, ProcedureSetup } from '../procedure.js';
import { type LayerTarget, targetLayers } from '../targets.js';
import { alphaHandlingOf, isMatrix, keepsSize, ownInputOf } from './traits.js';

/** The arguments of the engine's `vips` operation. */
type VipsCall = {
  readonly name: string;
  readonly alpha: ReturnType<typeof alphaHandlingOf>;
  /** By argument. A picture is an index into the node's inputs, and a matrix is `{ rows, scale, offset }`. */
  readonly values: PlainOptions;
};

/** A further picture, or several, for one argument. */
interface Source {
  readonly input: VipsInput;
  readonly files: readonly Pixels[];
  readonly layers: LayerTarget | undefined;
}

function matrixOf(name: string, options: PlainOptions): PlainOptions {
  const written = options[name];
  const lines: unknown[] = Array.isArray(written) ? written : String(written).split(/[;\n]/);
  const rows = lines.map((line) =>
    String(line)
      .trim()
      .split(/[\s,]+/)
      .map((word) => (word === '' ? Number.NaN : Number(word))),
  );
  if (rows.length === 0 || !rows.every((row) => row.length === rows[0]?.length && row.every(Number.isFinite)))
    throw new Error(`${name} must be rows of equally many numbers, such as "1 2 1; 2 4 2; 1 2 1"`);
  if (options[`${name}Scale`] === 0) throw new Error(`${name}Scale must not be 0`);
  return { rows, scale: options[`${name}Scale`], offset: options[`${name}Offset`] };
}

async function sourceOf(
  input: VipsInput,
  isOwn: boolean,
  options: PlainOptions,
  setup: ProcedureSetup,
): Promise<Source> {
  const { name, type, required } = input;
  const paths = [options[name] ?? []].flat() as string[];
  const layers = options[`${name}Layer`] as LayerTarget | undefined;
  if (required && !isOwn && paths.length === 0 && !layers)
    throw new Error(`"${name}" is missing; give a file, or ${name}Layer`);
  if (type === 'image' && paths.length > 0 && layers) throw new Error(`give ${name} or ${name}Layer, not both`);
  const files = await Promise.all(paths.map(async (file) => reuse(render(await setup.open(file)))));
  return { input, files, layers };
}

/** Each layer as it shows over the area of the picture that is filtered. */
function layersOf({ document }: ProcedureContext, placed: Placed, { input, layers }: Source): Pixels[] {
  if (!layers) return [];
  const found = targetLayers(document, layers).filter((layer) => boundsOf(layer).width > 0);
  if (found.length === 0) throw new Error(`there is no ${layers} layer for ${input.name}; insert one first`);
  const shown = found.map((layer) => ({ ...layer, visible: true }));
  if (input.type === 'image') return [renderLayers(shown, areaOf(placed))];
  return shown.map((layer) => renderLayers([layer], areaOf(placed)));
}

export async function prepareCall(
  operation: VipsOperation,
  options: PlainOptions,
  setup: ProcedureSetup,
): Promise<EffectForItem> {
  const own = ownInputOf(operation);
  const fixed: PlainOptions = {};
  const sources: Source[] = [];
  for (const input of operation.inputs) {
    const { name, type } = input;
    if (isMatrix(input, operation)) fixed[name] = matrixOf(name, options);
    else if (type === 'image' || type === 'images') sources.push(await sourceOf(input, input === own, options, setup));
    // Some operations ask whether an argument was given at all, so a default is left out.
    else if (input.required || options[name] !== input.default) fixed[name] = options[name];
  }

  return async (context, placed) => {
    const others: Pixels[] = [];
    const values = { ...fixed };
    for (const source of sources) {
      const indices = [...source.files, ...layersOf(context, placed, source)].map((pixels) => others.push(pixels));
      if (source.input === own) indices.unshift(0);
      values[source.input.name] = source.input.type === 'image' ? indices[0] : indices;
    }
    const call: VipsCall = { name: operation.name, alpha: alphaHandlingOf(operation), values };
    const [width, height] = keepsSize(operation)
      ? []
      : await ask(context, 'measure-vips', 2, [placed.pixels, ...others], call);
    return ({ pixels, x, y }) => {
      const size = { width: width ?? pixels.width, height: height ?? pixels.height };
      return { pixels: node('vips', size, [pixels, ...others], call), x, y };
    };
  };
}
