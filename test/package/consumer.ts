// Compiled, never run: it pins the signatures that users' programs rely on.
import { pipeline } from 'node:stream/promises';
import {
  defineConstraint,
  defineField,
  defineProcedure,
  type ErrorCode,
  ImageLoader,
  inspect,
  loadRecipe,
  PixmillError,
  pdb,
  plan,
  previewNames,
  type Recipe,
  type Result,
  run,
  transform,
} from 'pixmill';

const recipe: Recipe = {
  version: 1,
  mode: 'convert',
  inputs: ['photos'],
  constraints: [{ type: 'matching-text', mode: 'starts-with', text: 'IMG_', ignoreCase: true }],
  procedures: [{ type: 'scale', width: '50%', enabled: false }],
  exports: [{ folder: 'out', format: 'jpg', quality: 80, metadata: 'none', profile: 'srgb', overwrite: 'update' }],
};
// @ts-expect-error: not a policy
export const wrong: Recipe = { exports: [{ metadata: 'some' }] };

function describe(result: Result): string {
  if (result.status === 'failed') return result.error.code satisfies ErrorCode;
  if (result.status === 'written')
    return `${result.output} ${result.width * result.height} ${result.bytes} ${result.warnings.join()}`;
  return result.input + result.output + (result.layer ?? '');
}

const report = await run(recipe, {
  signal: AbortSignal.timeout(1000),
  onResult: describe,
  onProgress: ({ done, total = 0 }) => done / total,
  onExisting: async () => ({ action: 'skip', all: true }),
});
const { written, skipped, failed, seconds } = report.summary;
export const numbers: number[] = [written, skipped, failed, seconds];
export const lines: string[] = [...report.results, ...(await plan(await loadRecipe('web.yaml')))].map(describe);

const { data, width, height } = await transform(process.stdin, { format: 'webp', procedures: [{ type: 'flatten' }] });
const { format, frames, layers } = await inspect(data);
export const facts: [number, number, string, number, string | undefined] = [
  width,
  height,
  format,
  frames,
  layers[0]?.children[0]?.name,
];
export const names: string[] = previewNames('[001]', ['a.png'], {
  mode: 'convert',
  extension: 'png',
  outputFolder: '/a',
});
export const codeOf = (error: unknown): ErrorCode | undefined =>
  error instanceof PixmillError ? error.code : undefined;

const loader = new ImageLoader({ mimeType: 'image/png' });
loader.on('size-prepared', (size) => loader.setSize(size.width >> 1, size.height >> 1));
loader.on('area-updated', ({ x, y }) => loader.pixbuf?.data[x + y]);
await pipeline(process.stdin, loader);
await loader.close();

defineProcedure({
  name: 'mine',
  summary: '',
  options: { times: { type: 'integer', default: 2, summary: '' } },
  async apply({ image, layer, warn }, { times }) {
    await pdb.gaussblur(layer, { sigma: times });
    await image.editPixels(({ data }) => void data.fill(0));
    warn(image.width.toFixed());
  },
});
defineConstraint({ name: 'mine', summary: '', test: ({ name, header }) => name.length > (header?.width ?? 0) });
defineField({ name: 'mine', summary: '', render: ({ name }) => name.stem });
