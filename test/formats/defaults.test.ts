import { transform } from 'pixmill';
import { expect, test } from 'vitest';
import { SAVE_OPTIONS } from '../../lib/formats/builtin-options.js';
import type { OptionSpecs } from '../../lib/options/spec.js';
import { photo } from '../support/pictures.js';

const input = await photo(70, 50, { alpha: true }).png().toBuffer();
/** What must be set for the other options to count. */
const VARIANTS = { png: [{}, { palette: true }], tiff: [{}, { compression: 'jpeg' }] };

test.each(Object.entries(SAVE_OPTIONS))(
  '%s takes for an option the default that is declared',
  async (format, specs) => {
    const declared = Object.entries(specs as OptionSpecs).filter(([, spec]) => spec.default !== undefined);
    const defaults = Object.fromEntries(declared.map(([name, spec]) => [name, spec.default]));
    for (const variant of VARIANTS[format] ?? [{}]) {
      const [unset, set] = await Promise.all(
        [variant, { ...defaults, ...variant }].map((options) => transform(input, { format, ...options })),
      );
      expect(set.data.equals(unset.data)).toBe(true);
    }
  },
);
