import { PixmillError } from '../../errors/pixmill-error.js';
import { suggest } from '../../errors/suggest.js';
import { formatOfExtension } from '../../formats/format.js';
import { extensionOf, nameOf } from '../../naming/extension.js';
import { cellInName } from '../../naming/subject.js';
import type { ProcedureContext, ProcedureSetup } from '../procedure.js';

/** `{$1}`, `{$name}` or `{Column}`. */
const PLACEHOLDER = /\{([^{}[\]]+)\}/;

/** The placeholders in a template, without their braces. `%{iw}` belongs to a field, and is none. */
function piecesOf(text: string): string[] {
  return text.split(new RegExp(`(?<!%)${PLACEHOLDER.source}`));
}

export function placeholdersIn(text: string): string[] {
  return piecesOf(text).filter((_, index) => index % 2 === 1);
}

/** People end a name with ".jpg" out of habit; the export adds the right extension. */
export const withoutPictureExtension = (text: string): string =>
  formatOfExtension(extensionOf(text)) ? nameOf(text).stem : text;

export type NameTemplate = (context: ProcedureContext, values: ReadonlyMap<string, string>) => Promise<string>;

/** A name pattern with placeholders. Values go in as text, so a bracket in a product code is never read as a field. */
export function compileTemplate(text: string, known: readonly string[], setup: ProcedureSetup): NameTemplate {
  const unknown = placeholdersIn(text).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new PixmillError('invalid-recipe', `{${unknown}} stands for nothing; ${suggest(unknown, known)}`);
  const pieces = piecesOf(withoutPictureExtension(text)).map((piece, index) =>
    index % 2 === 1 ? piece : setup.pattern(piece, { isName: true }),
  );
  return async (context, values) => {
    let name = '';
    for (const piece of pieces)
      name += typeof piece === 'string' ? cellInName(values.get(piece) ?? '') : await context.render(piece);
    return name;
  };
}
