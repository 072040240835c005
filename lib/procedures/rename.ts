import type { Folder } from '../items/item.js';
import type { Pattern } from '../naming/pattern.js';
import type { Name } from '../naming/subject.js';
import { defineProcedure, type ProcedureContext } from './procedure.js';

/** A file keeps its extension, so that a later pattern strips that and not a dot in the new name. */
export function withStem({ mode, naming: { name } }: ProcedureContext, stem: string): Name {
  return { stem, full: mode === 'convert' ? stem + name.full.slice(name.stem.length) : stem };
}

/** Each folder is renamed once, outermost first, when its first item comes. */
async function renamedFolders(
  context: ProcedureContext,
  pattern: Pattern,
  known: WeakMap<Folder, Folder>,
): Promise<Folder[]> {
  const parents: Folder[] = [];
  await context.turn();
  for (const folder of context.naming.parents) {
    // In the layer modes only groups are renamed.
    if (context.mode !== 'convert' && !folder.layer) known.set(folder, folder);
    if (!known.has(folder)) {
      const original = folder.original ?? folder;
      const [name, originalName] = [folder.name, original.name].map((full) => ({ full, stem: full })) as [Name, Name];
      const renamed = await context.render(pattern, { name, originalName, parents, tag: folder.layer?.tag });
      known.set(folder, { ...folder, name: renamed, original });
    }
    parents.push(known.get(folder) as Folder);
  }
  return parents;
}

export const rename = defineProcedure({
  name: 'rename',
  summary: 'Renames items, folders or both; later patterns see the new names',
  options: {
    pattern: { type: 'pattern', required: true, summary: 'The new name' },
    items: { type: 'boolean', default: true, summary: 'Renames files or layers' },
    folders: { type: 'boolean', default: false, summary: 'Renames folders or groups' },
  },
  prepare: ({ pattern, items, folders }, setup) => ({
    items,
    folders: folders && new WeakMap<Folder, Folder>(),
    pattern: setup.pattern(pattern || (setup.mode === 'convert' ? '[image name]' : '[layer name]'), {
      isName: true,
      counts: folders ? (items ? 'both' : 'folders') : 'items',
    }),
  }),
  async apply(context, { pattern, items, folders }) {
    const { naming } = context;
    if (folders) naming.parents = await renamedFolders(context, pattern, folders);
    if (items) naming.name = withStem(context, await context.render(pattern));
  },
});
