import path from 'node:path';
import { inspect, type LayerInfo } from '../../batch/inspect.js';
import type { Result } from '../../batch/report.js';
import { run } from '../../batch/run.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Draft, ItemRow, Step } from '../protocol.js';

export const forPreviews = (steps: readonly Step[] = []): Step[] =>
  steps.filter(({ previewed }) => previewed !== false);

function layersByPath(layers: readonly LayerInfo[], above = ''): [string, LayerInfo][] {
  return layers.flatMap((layer) => [
    [above + layer.name, layer],
    ...layersByPath(layer.children, `${above}${layer.name}/`),
  ]);
}

async function addLayerFacts(rows: readonly ItemRow[]): Promise<void> {
  const documents = new Map<string, Map<string, LayerInfo>>();
  for (const row of rows.filter(({ layer }) => layer !== undefined)) {
    if (!documents.has(row.file)) documents.set(row.file, new Map(layersByPath((await inspect(row.file)).layers)));
    const layer = documents.get(row.file)?.get(row.layer as string);
    if (layer?.tag) row.tag = layer.tag;
    if (layer?.visible === false) row.hidden = true;
  }
}

function addResult(row: ItemRow, result: Result, folders: readonly string[]): void {
  if (result.status === 'failed') {
    row.failure = result.error.message.replace(`${result.input}: `, '');
    return;
  }
  const folder = folders.find((each) => result.output.startsWith(each));
  row.outputs = [...(row.outputs ?? []), folder ? result.output.slice(folder.length) : path.basename(result.output)];
  if (result.warnings.some((warning) => warning.startsWith('another output is named'))) row.mark = 'conflict';
  else if (result.status === 'skipped') row.mark ??= 'exists';
}

/** Each item in batch order, with what would become of it. */
export async function listItems(recipe: Draft, signal: AbortSignal): Promise<{ rows: ItemRow[]; warnings: string[] }> {
  const rows: ItemRow[] = [];
  const folders = (recipe.exports ?? []).flatMap(({ folder }) =>
    typeof folder === 'string' ? path.join(folder, path.sep) : [],
  );
  const rowOf = ({ input: file, layer }: { input: string; layer?: string }): ItemRow => {
    if (rows.at(-1)?.file !== file || rows.at(-1)?.layer !== layer) rows.push({ file, layer });
    return rows.at(-1) as ItemRow;
  };
  // Under "skip" a plan tells which outputs exist, and under their own names.
  const exports = recipe.exports?.map((each) => ({
    ...each,
    overwrite: 'skip',
    constraints: forPreviews(each.constraints),
  }));
  const trial = {
    ...recipe,
    inputs: recipe.inputs ?? [],
    constraints: forPreviews(recipe.constraints),
    failFast: false,
    exports,
  };
  const { warnings } = await run(trial as Recipe, {
    signal,
    dryRun: true,
    keepResults: false,
    onResult: (result) => addResult(rowOf(result), result, folders),
    onExcluded: (exclusion) => Object.assign(rowOf(exclusion), { excludedBy: exclusion.constraint }),
  });
  await addLayerFacts(rows);
  return { rows, warnings };
}
