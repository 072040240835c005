import { formatOfExtension } from '../formats/format.js';
import { extensionOf } from '../naming/extension.js';
import { defineConstraint } from './constraint.js';

export const recognizedFileFormat = defineConstraint({
  name: 'recognized-file-format',
  summary: 'Passes over stray files: those that are no picture by content or by extension. On unless disabled',
  needsHeader: true,
  test({ kind, name, header }) {
    if (kind !== 'file' || header) return true;
    // macOS leaves a "._a.jpg" beside each "a.jpg" on foreign disks. Any other broken "a.jpg" should fail, not vanish.
    return !name.startsWith('._') && formatOfExtension(extensionOf(name)) !== undefined;
  },
});
