import { SAVE_OPTIONS } from './builtin-options.js';
import type { FormatDeclaration } from './declaration.js';
import type { CodecName } from './packages.js';

export interface OptionalFormat extends FormatDeclaration {
  readonly name: CodecName;
  /** Where signatures cannot say it. */
  recognises?(head: Buffer): boolean;
}

const inWorker = (name: CodecName) => async () => (await import('./codecs/client.js')).implementationOf(name);
const brands = (...names: string[]) => names.map((brand) => ({ offset: 4, bytes: `ftyp${brand}` }));

/** They get the files that the engine refuses. One that has a native format's name adds to that format. */
export const OPTIONAL_FORMATS: readonly OptionalFormat[] = [
  {
    name: 'avif',
    summary: 'AVIF',
    signatures: brands('avis'),
    can: { load: true },
    implementation: inWorker('avif'),
  },
  {
    name: 'heic',
    summary: 'HEIC',
    mimeTypes: ['image/heic', 'image/heif'],
    extensions: ['heic', 'heif', 'hif'],
    signatures: brands('heic', 'heix', 'heim', 'heis', 'hevc', 'hevx', 'mif1', 'mif2', 'msf1'),
    holds: { alpha: true, grey: true, pages: true, profile: true, depth: 16 },
    can: { load: true },
    implementation: inWorker('heic'),
  },
  {
    name: 'jp2',
    summary: 'JPEG 2000',
    mimeTypes: ['image/jp2', 'image/jpx'],
    extensions: ['jp2', 'j2k', 'j2c', 'jpf', 'jpx'],
    signatures: [{ bytes: '\0\0\0\x0cjP  \r\n\x87\n' }, { bytes: '\xff\x4f\xff\x51' }],
    holds: { alpha: true, grey: true, profile: true },
    can: { load: true },
    implementation: inWorker('jp2'),
  },
  {
    name: 'jxl',
    summary: 'JPEG XL',
    mimeTypes: ['image/jxl'],
    signatures: [{ bytes: '\xff\x0a' }, { bytes: '\0\0\0\x0cJXL \r\n\x87\n' }],
    holds: { alpha: true, grey: true, animation: true, profile: true, depth: 16 },
    options: SAVE_OPTIONS.jxl,
    can: { load: true, save: true },
    implementation: inWorker('jxl'),
  },
  {
    name: 'pdf',
    summary: 'PDF',
    // Mail and web servers leave bytes before the header, and viewers allow for that.
    recognises: (head) => head.subarray(0, 1024).includes('%PDF-'),
    can: { load: true },
    implementation: inWorker('pdf'),
  },
];
