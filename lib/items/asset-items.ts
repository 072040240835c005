import type { StoredLayer } from '../engine/layer.js';
import { assetsIn, defaultsIn } from './asset-names.js';
import type { Folder, Item } from './item.js';

function namesIn(layers: readonly StoredLayer[]): string[] {
  return layers.flatMap(({ name, children }) => [name, ...namesIn(children)]);
}

/** One item for each file that the names of these items ask for. Groups make no folders; the names do. */
export function assetItemsOf(items: readonly Item[], layers: readonly StoredLayer[]): Item[] {
  const defaults = namesIn(layers)
    .map(defaultsIn)
    .find((each) => each.length > 0);
  const folders = new Map<string, Folder>();
  const folderAt = (name: string, index: number, path: readonly string[]): Folder => {
    const key = path.slice(0, index + 1).join('/');
    const folder = folders.get(key) ?? { name };
    folders.set(key, folder);
    return folder;
  };
  return items.flatMap((item) =>
    assetsIn(item.name, defaults).map((asset) => ({
      ...item,
      name: `${asset.stem}.${asset.extension}`,
      parents: [...item.parents.filter((parent) => !parent.layer), ...asset.folders.map(folderAt)],
      asset,
    })),
  );
}
