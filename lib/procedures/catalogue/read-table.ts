import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import { decodeText } from '../../text/decode.js';
import { parseTable, type TableRow } from '../../text/table.js';
import type { ProcedureSetup } from '../procedure.js';

export const TABLE_ENCODING = {
  type: 'string',
  summary: "The table's encoding, such as windows-1250; needed only where it is neither Unicode nor windows-1252",
} as const;

const NOT_ASCII = /[^\0-\x7f]/;

/** Text that really is windows-1252 hardly ever has these pairs. */
const UTF8_SEQUENCE = /[\xc2-\xc5\xd0\xd1][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/;

export async function readTable(
  file: string,
  headings: readonly string[],
  encoding: string | undefined,
  setup: ProcedureSetup,
): Promise<TableRow[]> {
  const bytes = await setup.readFile(file);
  try {
    if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
      throw new Error('it is a workbook; save the sheet as CSV');
    const { text, guessed } = decodeText(bytes, encoding === undefined ? {} : { encoding });
    if (guessed && UTF8_SEQUENCE.test(Buffer.from(bytes).toString('latin1'))) {
      throw new Error('it is partly UTF-8, or in an encoding that it does not name; save it as UTF-8, or set encoding');
    }
    const rows = await parseTable(text, headings);
    const doubtful = guessed ? rows.find(({ cells }) => NOT_ASCII.test(cells.join(''))) : undefined;
    if (doubtful) {
      setup.warn(
        `${file} names no encoding and was read as windows-1252, which gives "${doubtful.cells.join(', ')}" in row ${doubtful.number}; if that is wrong, set encoding`,
      );
    }
    return rows;
  } catch (error) {
    throw new PixmillError('invalid-recipe', `${file}: ${asPixmillError(error).message}`, { cause: error });
  }
}
