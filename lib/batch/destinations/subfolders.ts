import type { Folder } from '../../items/item.js';
import type { Pattern } from '../../naming/pattern.js';
import { sanitiseFolderName } from '../../naming/sanitise.js';
import type { NameSubject } from '../../naming/subject.js';
import type { PreparedExport } from '../prepare/prepare.js';
import type { Subfolders } from './destinations.js';

/** Folders of one name are one folder when patterns make them, which those of inputs are not. */
const MADE_BY_PATTERN: Folder = { name: '' };

export function subfoldersOf(
  { subfolders }: PreparedExport,
  subject: NameSubject,
  extension: string,
  warn: (message: string) => void,
): Subfolders | undefined {
  const render = (pattern: Pattern): Folder => ({
    name: sanitiseFolderName(pattern.render(subject, extension, warn)),
    original: MADE_BY_PATTERN,
  });
  return subfolders && { before: subfolders.before.map(render), after: subfolders.after.map(render) };
}
