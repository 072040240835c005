import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';

const SEPARATORS = [',', ';', '\t', '|'];

export interface TableRow {
  /** As a spreadsheet numbers it. */
  readonly number: number;
  /** The wanted columns, in the order asked for. Always text, so that `0010` stays `0010`. */
  readonly cells: readonly string[];
}

/** Equal for two cells that a person would read as the same. */
export const foldCell = (text: string): string => text.normalize('NFKC').toLowerCase().replaceAll(/\s+/g, ' ').trim();

const foldHeading = (text: string): string => foldCell(text).replaceAll(/[ _-]/g, '');

/** Without the stray spaces, and the `="0010"` or `'0010` with which people make a spreadsheet keep their zeros. */
function cleanCell(cell: string): string {
  const text = cell.replaceAll(/[\u200b\ufeff]/g, '').trim();
  return (/^="(.*)"$/s.exec(text) ?? /^'(\d.*)$/s.exec(text) ?? /^"(.*)"$/s.exec(text))?.[1]?.trim() ?? text;
}

interface Reading {
  readonly rows: readonly (readonly string[])[];
  /** The first row that has a quote which never closes. */
  readonly brokenRow: number | undefined;
}

const invalid = (message: string): PixmillError => new PixmillError('invalid-argument', message);

function headingRowOf({ rows }: Reading, headings: readonly string[]): number {
  return rows.findIndex((row) => headings.every((heading) => row.map(foldHeading).includes(foldHeading(heading))));
}

function missingHeadings(readings: readonly Reading[], headings: readonly string[]): PixmillError {
  const score = (row: readonly string[]): number =>
    headings.filter((heading) => row.map(foldHeading).includes(foldHeading(heading))).length * 100 +
    row.filter(Boolean).length;
  const likeliest = readings
    .flatMap(({ rows }) => rows.slice(0, 20))
    .reduce((best, row) => (score(row) > score(best) ? row : best), []);
  const missing = headings.find((heading) => !likeliest.map(foldHeading).includes(foldHeading(heading))) ?? '';
  const present = likeliest.filter(Boolean);
  return invalid(`it has no column "${missing}"; ${present.length > 0 ? suggest(missing, present) : 'it is empty'}`);
}

function columnsOf(headingRow: readonly string[], headings: readonly string[]): number[] {
  const folded = headingRow.map(foldHeading);
  return headings.map((heading) => {
    const column = folded.indexOf(foldHeading(heading));
    if (column !== folded.lastIndexOf(foldHeading(heading)))
      throw invalid(`two columns are named "${heading}"; rename one`);
    return column;
  });
}

/** Reads CSV or TSV as spreadsheets save it. The separator is the one under which a row holds all the `headings`. */
export async function parseTable(text: string, headings: readonly string[]): Promise<TableRow[]> {
  const { default: papa } = await import('papaparse');
  const readings = SEPARATORS.map((delimiter): Reading => {
    const { data, errors } = papa.parse<string[]>(text, { delimiter, newline: '\n' });
    return {
      rows: data.map((row) => row.map(cleanCell)),
      brokenRow: errors.find(({ code }) => code === 'MissingQuotes')?.row,
    };
  });
  return rowsIn(readings, headings);
}

/** The same of a workbook, where a note beside the table is no sign of a slipped column. */
export function tableInSheets(sheets: readonly (readonly string[])[][], headings: readonly string[]): TableRow[] {
  const readings = sheets.map((rows) => {
    const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
    const whole = (row: readonly string[]): string[] =>
      Array.from({ length: width }, (_, at) => cleanCell(row[at] ?? ''));
    return { rows: rows.map(whole), brokenRow: undefined };
  });
  return rowsIn(readings, headings);
}

/** Whatever stands above the headings, such as a title, is passed over, and so are empty rows and repeated headings. */
function rowsIn(readings: readonly Reading[], headings: readonly string[]): TableRow[] {
  const reading = readings.find((each) => headingRowOf(each, headings) >= 0);
  if (!reading) throw missingHeadings(readings, headings);
  if (reading.brokenRow !== undefined)
    throw invalid(`row ${reading.brokenRow + 1} has a quote that never closes; mend it`);

  const start = headingRowOf(reading, headings);
  const headingRow = reading.rows[start] ?? [];
  const columns = columnsOf(headingRow, headings);
  return reading.rows.flatMap((row, index) => {
    const cells = columns.map((column) => row[column] ?? '');
    const repeatsHeadings = cells.every((cell, i) => foldHeading(cell) === foldHeading(headings[i] ?? ''));
    if (index <= start || repeatsHeadings || cells.every((cell) => cell === '')) return [];
    if (row.slice(headingRow.length).some(Boolean)) {
      throw invalid(
        `row ${index + 1} has more cells than there are headings; put quotes around a value that holds the separator`,
      );
    }
    return [{ number: index + 1, cells }];
  });
}
