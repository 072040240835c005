import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import { decodeText } from '../../text/decode.js';
import { parseTable, type TableRow, tableInSheets } from '../../text/table.js';
import { sheetsOf } from '../../text/workbook.js';
import type { ProcedureSetup } from '../procedure.js';

export const TABLE_ENCODING = {
  type: 'string',
  summary: "The table's encoding, such as windows-1250; needed only where it is neither Unicode nor windows-1252",
} as const;

const NOT_ASCII = /[^\0-\x7f]/;

/** Text that really is windows-1252 hardly ever has these pairs. */
const UTF8_SEQUENCE = /[\xc2-\xc5\xd0\xd1][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/;

const startsWith = (bytes: Uint8Array, hex: string): boolean =>
  Buffer.from(bytes.subarray(0, 4)).toString('hex') === hex;

async function readText(
  bytes: Uint8Array,
  headings: readonly string[],
  encoding: string | undefined,
  warn: (message: string) => void,
): Promise<TableRow[]> {
  const { text, guessed } = decodeText(bytes, encoding === undefined ? {} : { encoding });
  if (guessed && UTF8_SEQUENCE.test(Buffer.from(bytes).toString('latin1'))) {
    throw new Error('it is partly UTF-8, or in an encoding that it does not name; save it as UTF-8, or set encoding');
  }
  const rows = await parseTable(text, headings);
  const doubtful = guessed ? rows.find(({ cells }) => NOT_ASCII.test(cells.join(''))) : undefined;
  if (doubtful) {
    warn(
      `names no encoding and was read as windows-1252, which gives "${doubtful.cells.join(', ')}" in row ${doubtful.number}; if that is wrong, set encoding`,
    );
  }
  return rows;
}

/** The content tells text from a workbook, of which the first sheet with these headings counts unless one is named. */
export async function readTable(
  file: string,
  headings: readonly string[],
  { encoding, sheet }: { readonly encoding?: string | undefined; readonly sheet?: string | undefined },
  setup: Pick<ProcedureSetup, 'readFile' | 'warn'>,
): Promise<TableRow[]> {
  const bytes = await setup.readFile(file);
  try {
    if (startsWith(bytes, 'd0cf11e0'))
      throw new Error('it is an .xls workbook, or has a password; save it as .xlsx or CSV');
    if (startsWith(bytes, '504b0304')) return tableInSheets(await sheetsOf(bytes, sheet), headings);
    return await readText(bytes, headings, encoding, (message) => setup.warn(`${file} ${message}`));
  } catch (error) {
    const { code, message } = asPixmillError(error);
    throw new PixmillError(code === 'missing-dependency' ? code : 'invalid-recipe', `${file}: ${message}`, {
      cause: error,
    });
  }
}
