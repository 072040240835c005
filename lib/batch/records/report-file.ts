import path from 'node:path';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Table } from '../prepare/table.js';
import type { Exclusion, Result, Summary } from '../report.js';
import { describeExclusion } from '../results.js';
import { RecordFile } from './record-file.js';

const REPORT_VERSION = 1;
const COLUMNS = ['status', 'input', 'layer', 'row', 'output', 'width', 'height', 'bytes', 'quality', 'reason'] as const;
/** It makes a spreadsheet read the file as UTF-8. */
const BYTE_ORDER_MARK = '\ufeff';
const OWN_START = /^\ufeff?"?status"?[,;]"?input"?[,;]"?layer|^\{\s*"version": *\d+,\s*"items"/;

type Line = { readonly [Column in (typeof COLUMNS)[number]]?: string | number | undefined };

/**
 * A cell that a spreadsheet shows as it is: no formula, and no number that loses its zeros. Where the separator is
 * another than the comma, a cell starts after each semicolon or tab too.
 */
function cellOf(value: string | number = ''): string {
  if (typeof value === 'number') return String(value);
  const text = value.replaceAll(/(^\s*|[,;\t\r\n])(?="*[=+@-])/g, "$1'").replace(/^(?=\d[\d.,:/e+-]*$)/i, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function reasonOf(result: Result): string | undefined {
  if (result.status === 'failed') return result.error.message;
  return [...(result.status === 'skipped' ? [result.reason] : []), ...result.warnings].join('; ') || undefined;
}

/** `report`: what became of every item, and of every row of the table that had none. */
export class ReportFile {
  readonly #file: RecordFile;
  readonly #isJson: boolean;
  #lines = 0;

  constructor(file: string) {
    const extension = path.extname(file).toLowerCase();
    if (extension !== '.csv' && extension !== '.json')
      throw new PixmillError('invalid-recipe', `report: ${file} says no format; end its name in .csv or .json`);
    this.#isJson = extension === '.json';
    this.#file = new RecordFile('report', file, OWN_START);
    this.#file.append(this.#isJson ? `{"version": ${REPORT_VERSION}, "items": [` : `${BYTE_ORDER_MARK}${COLUMNS}\r\n`);
  }

  /** `quality` is what was asked for, where `maxSize` did not choose. */
  addResult(result: Result, quality: number | undefined): void {
    this.#add({ quality: result.status === 'written' ? quality : undefined, ...result, reason: reasonOf(result) });
  }

  addExclusion(exclusion: Exclusion): void {
    this.#add({ ...exclusion, ...describeExclusion(exclusion) });
  }

  async finish(summary: Summary, table: Table | undefined): Promise<void> {
    for (const { row, key } of table?.unusedRows() ?? []) {
      this.#add({
        status: 'missing',
        input: key,
        row,
        reason: `no picture matches this row of ${table?.settings.file}`,
      });
    }
    const { seconds: _, ...counts } = summary;
    if (this.#isJson) this.#file.append(`\n], "summary": ${JSON.stringify(counts)}}\n`);
    await this.#file.finish();
  }

  #add(line: Line): void {
    if (this.#isJson) this.#file.append(`${this.#lines++ > 0 ? ',' : ''}\n  ${JSON.stringify(line, [...COLUMNS])}`);
    else this.#file.append(`${COLUMNS.map((column) => cellOf(line[column]))}\r\n`);
  }
}
