import path from 'node:path';
import type { Failure } from '../../engine/job.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Item } from '../../items/item.js';
import { nameOf } from '../../naming/extension.js';
import type { Row } from '../../naming/subject.js';
import type { ParsedOptions } from '../../options/spec.js';
import { readTable } from '../../procedures/catalogue/read-table.js';
import type { ProcedureSetup } from '../../procedures/procedure.js';
import type { TABLE_OPTIONS } from '../../recipe/options.js';
import { foldCell } from '../../text/table.js';

type TableSettings = ParsedOptions<typeof TABLE_OPTIONS>;

const CHUNK_SIZE = 64;

/** What an item has that no row names. */
const NO_ROW: Row = { number: undefined, cell: () => '' };

const foldKey = (key: string): string => foldCell(key).replaceAll('\\', '/').replace(/^\.\//, '');

/** What a table may call an item, the most telling first: its path, less ever more folders, and less its extension. */
function keysOf({ name, parents, layer, source }: Item): string[] {
  const parts = layer
    ? [...parents.filter((parent) => parent.layer).map((group) => group.name), name]
    : (source.path ?? name).split(path.sep);
  const paths = parts.map((_, start) => parts.slice(start).join('/'));
  const ending = name.length - nameOf(name).stem.length;
  return paths.flatMap((each) => (ending > 0 ? [each, each.slice(0, -ending)] : [each])).map(foldKey);
}

/** A recipe's table: it gives items their rows, and knows which rows no picture has had. */
export class Table {
  readonly #byKey = new Map<string, Row[]>();
  readonly #unused: Set<Row>;

  private constructor(
    readonly settings: TableSettings,
    private readonly rows: readonly Row[],
    private readonly isEachRow: boolean,
  ) {
    this.#unused = new Set(rows);
  }

  /** Only `columns` are read, so a fault in any other is none. */
  static async read(
    settings: TableSettings,
    isEachRow: boolean,
    columns: ReadonlySet<string>,
    setup: Pick<ProcedureSetup, 'readFile' | 'warn'>,
  ): Promise<Table> {
    const { file, key } = settings;
    const headings = [...new Set([...(key === undefined ? [] : [key]), ...columns])];
    if (key === undefined && !isEachRow)
      throw new PixmillError(
        'invalid-recipe',
        'table: nothing says which row is whose; give `table.key`, or `each: row`',
      );
    if (headings.length === 0)
      throw new PixmillError(
        'invalid-recipe',
        `table: no column of ${file} is used; write [cell, COLUMN] in a pattern`,
      );
    const rows = (await readTable(file, headings, settings, setup)).map(({ number, cells }) => ({
      number,
      cell: (column: string) => cells[headings.indexOf(column)] ?? '',
    }));
    if (rows.length === 0) setup.warn(`${file} has no rows below its headings`);
    const table = new Table(settings, rows, isEachRow);
    if (key !== undefined) for (const row of rows) table.#index(row, key, headings);
    return table;
  }

  /** The files that the keys name, from the table's own folder, for a recipe that has no inputs of its own. */
  namedFiles(): string[] {
    const { file, key = '' } = this.settings;
    const names = [...this.#byKey.values()].map(([row]) => (row as Row).cell(key).replaceAll('\\', '/'));
    return names.map((name) => (path.isAbsolute(name) ? name : path.join(path.dirname(file), name)));
  }

  /** `join`, in chunks that stay small where one file has many rows. */
  async *joinAll(files: AsyncIterable<Item[]> | Iterable<Item[]>): AsyncGenerator<Item[]> {
    for await (const chunk of files) {
      const items: Item[] = [];
      for (const file of chunk) {
        for (const item of this.join(file)) if (items.push(item) === CHUNK_SIZE) yield items.splice(0);
      }
      if (items.length > 0) yield items;
    }
  }

  /** The item once for each of its rows, or once without. */
  join(item: Item): Item[] {
    if (item.row?.number !== undefined) return [item];
    const keyed = (): readonly Row[] =>
      keysOf(item)
        .map((key) => this.#byKey.get(key))
        .find(Boolean) ?? [NO_ROW];
    const rows = this.settings.key === undefined ? this.rows : keyed();
    const source = rows.length > 1 ? { ...item.source, shared: true } : item.source;
    return rows.map((row) => ({ ...item, source, row }));
  }

  /** The failure of an item that has no row, unless the recipe allows that. */
  lackOf({ row }: Item): Failure | undefined {
    const { file, key, unmatched } = this.settings;
    if (row?.number !== undefined || unmatched !== 'fail') return undefined;
    const message = `no row of ${file} has it under "${key}"; add one, or set \`table.unmatched\` to skip or keep`;
    return { error: { code: 'operation-failed', message } };
  }

  markUsed({ row }: Item): void {
    if (row) this.#unused.delete(row);
  }

  /** With their keys. */
  unusedRows(): { readonly row: number; readonly key: string }[] {
    return [...this.#unused].map(({ number = 0, cell }) => ({ row: number, key: cell(this.settings.key ?? '') }));
  }

  /** What to say of the rows that no picture has had, if there are any. */
  describeUnused(): string | undefined {
    const { file, key } = this.settings;
    const [first, ...others] = this.unusedRows();
    if (!first || key === undefined) return undefined;
    const example = `row ${first.row} ("${first.key}")`;
    if (this.#unused.size === this.rows.length)
      return `no row of ${file} matches a picture, not even ${example}; check that "${key}" holds the names of inputs`;
    if (others.length === 0) return `${example} of ${file} has no picture`;
    return `${example} of ${file} and ${others.length} more have no picture; \`report\` lists them`;
  }

  #index(row: Row, column: string, headings: readonly string[]): void {
    const key = foldKey(row.cell(column));
    if (key === '') return;
    const earlier = this.#byKey.get(key);
    const first = earlier?.[0];
    if (!first) this.#byKey.set(key, [row]);
    else if (this.isEachRow) earlier.push(row);
    else if (headings.every((heading) => foldCell(first.cell(heading)) === foldCell(row.cell(heading))))
      this.#unused.delete(row);
    else {
      const cause = `rows ${first.number} and ${row.number} are both for "${row.cell(column)}"`;
      throw new PixmillError('invalid-recipe', `${this.settings.file}: ${cause}; remove one, or set \`each: row\``);
    }
  }
}
