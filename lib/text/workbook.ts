import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';

const PACKAGE = 'read-excel-file';

/** What is used of it. It is optional, so the types may not be there either. */
type Reader = (
  bytes: Buffer,
  options: { parseNumber(stored: string): string },
) => Promise<{ sheet: string; data: unknown[][] }[]>;

/** A date without a time of day is written without one. */
const textOf = (cell: unknown): string =>
  cell instanceof Date
    ? cell
        .toISOString()
        .replace(/(T00:00:00)?\.\d+Z$/, '')
        .replace('T', ' ')
    : String(cell ?? '');

/** A spreadsheet shows fifteen digits, and stores 19.9 as 19.899999999999999. */
const shownNumber = (stored: string): string => String(Number(Number(stored).toPrecision(15)));

/** The rows of each sheet of an `.xlsx` file as text, or of the one that is named. */
export async function sheetsOf(bytes: Uint8Array, name: string | undefined): Promise<string[][][]> {
  const { default: read }: { default: Reader } = await import(`${PACKAGE}/node`).catch((cause) => {
    const message = `reading .xlsx needs an optional package; run "npm install ${PACKAGE}", or save the sheet as CSV`;
    throw new PixmillError('missing-dependency', message, { cause });
  });
  const sheets = await read(Buffer.from(bytes), { parseNumber: shownNumber }).catch((error) => {
    throw new Error(`it is no .xlsx workbook that can be read (${asPixmillError(error).message}); save it as CSV`);
  });
  const chosen = sheets.filter(({ sheet }) => name === undefined || sheet.toLowerCase() === name.toLowerCase());
  if (name !== undefined && chosen.length === 0) {
    const names = sheets.map(({ sheet }) => sheet);
    throw new Error(`it has no sheet "${name}"; ${suggest(name, names)}`);
  }
  return chosen.map(({ data }) => data.map((row) => row.map(textOf)));
}
