import path from 'node:path';
import type { Document } from '../../document/document.js';
import { type Layer, newLayer } from '../../document/document.js';
import { render } from '../../document/render.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { ProcedureContext, ProcedureSetup } from '../procedure.js';

export const FILE_PATTERN = {
  type: 'pattern',
  isPath: true,
  summary: 'Chooses the file for each item, such as "masks/[image name].png"; a missing one is skipped with a warning',
} as const;

/** Gives the item's own overlay as a layer; nothing when it has none. */
export type OverlayChooser = (context: ProcedureContext) => Promise<Layer | undefined>;

/** A layer's name may hold separators, which must not lead to another folder. */
const asOneComponent = (name: string): string => name.replaceAll(/[/\\]|^\.(?=\.$)/g, '_');

export function overlayChooser(text: string, setup: ProcedureSetup): OverlayChooser {
  const pattern = setup.pattern(text, { overlay: true });
  // Items that share an overlay mostly come in a row, and the engine prepares one source once.
  let last: { file: string; opened: Promise<Document> } | undefined;
  return async (context) => {
    const { full, stem } = context.naming.name;
    const file = await context.render(pattern, { name: { full: asOneComponent(full), stem: asOneComponent(stem) } });
    if (last?.file !== file) last = { file, opened: setup.open(file) };
    try {
      return newLayer(path.basename(file), render(await last.opened));
    } catch (error) {
      if (!(error instanceof PixmillError) || error.code !== 'not-found') throw error;
      context.warn(`there is no overlay ${file}, so none was inserted`);
      return undefined;
    }
  };
}
