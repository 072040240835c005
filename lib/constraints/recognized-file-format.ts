import { formatOfExtension } from '../formats/format.js';
import { extensionOf } from '../naming/extension.js';
import { defineConstraint } from './constraint.js';

/** What file managers and photo editors leave among pictures, and so what a shell's `*` names too. */
const KNOWN_STRAY =
  /^(?:\._.*|\.pixmill-.*|\.ds_store|\.directory|\.localized|\.git(?:keep|ignore)|\.?picasa\.ini|desktop\.ini|icon\r|(?:eh)?thumbs\.db|zbthumbnail\.info|.*\.(?:xmp|aae|pp3|dop|thm))$/is;

/** Pictures that are refused with the reason, where silence would hide that they were left out. */
const CAMERA_RAW = /\.(?:3fr|arw|cr[23w]|dcr|dng|erf|iiq|kdc|mef|mos|mrw|nef|nrw|orf|pef|raf|rw[2l]|sr[2fw]|x3f)$/i;

export const recognizedFileFormat = defineConstraint({
  name: 'recognized-file-format',
  summary: 'Passes over stray files: those that are no picture by content or by extension. On unless disabled',
  options: {
    named: {
      type: 'boolean',
      default: true,
      summary: 'Also passes over those that were named as inputs. Unless this constraint is listed, they fail',
    },
  },
  needsHeader: true,
  test({ kind, name, parents, header }, { named }) {
    if (kind !== 'file' || header) return true;
    if (!named && parents.length === 0 && !KNOWN_STRAY.test(name)) return true;
    // macOS leaves a "._a.jpg" beside each "a.jpg" on foreign disks. Any other broken "a.jpg" should fail, not vanish.
    return !name.startsWith('._') && (formatOfExtension(extensionOf(name)) !== undefined || CAMERA_RAW.test(name));
  },
});
