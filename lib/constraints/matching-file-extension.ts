import { PixmillError } from '../errors/pixmill-error.js';
import { extensionOf } from '../naming/extension.js';
import { defineConstraint } from './constraint.js';

export const matchingFileExtension = defineConstraint({
  name: 'matching-file-extension',
  summary: 'Chooses names that end in one of some extensions, in any case',
  options: {
    extensions: { type: 'list', of: { type: 'string' }, summary: "Such as jpg,jpeg; the export's own if unset" },
  },
  prepare({ extensions }, { extension }) {
    if (!extensions && !extension) {
      throw new PixmillError(
        'invalid-recipe',
        'there is nothing to compare with; give extensions, or a format for the export',
      );
    }
    return new Set((extensions ?? [extension]).map((each) => each.replace(/^\./, '').toLowerCase()));
  },
  test: ({ name }, wanted) => wanted.has(extensionOf(name).toLowerCase()),
});
