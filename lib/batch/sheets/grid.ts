import { type Layer, newLayer } from '../../document/document.js';
import { crop, operation, type Pixels, resize } from '../../document/graph.js';
import type { Size } from '../../engine/header.js';
import type { Density } from '../../engine/job.js';
import type { Pattern } from '../../naming/pattern.js';
import type { NameSubject } from '../../naming/subject.js';
import type { Color } from '../../options/color.js';
import { type Length, parseLength, toPixels } from '../../options/length.js';
import { ask } from '../../procedures/ask.js';
import { type Font, fontNamed } from '../../procedures/overlay/font.js';
import type { ProcedureSetup } from '../../procedures/procedure.js';
import { type Page, pagesOf } from '../plan/encoding.js';
import type { Work } from '../plan/work.js';
import type { ExportSettings } from '../prepare/prepare.js';
import type { SheetLayout, SheetMember, SheetPage, SheetSettings } from './layout.js';

const PAPERS = new Map(
  Object.entries({
    a3: '297mm x 420mm',
    a4: '210mm x 297mm',
    a5: '148mm x 210mm',
    letter: '8.5in x 11in',
    legal: '8.5in x 14in',
    tabloid: '11in x 17in',
  }),
);
const DEFAULTS = { density: 200, margin: '4%', gap: '2%', captionSize: '1.35%' };
const LINE_HEIGHT = 1.3;
const CAPTION_LINES = 2;

interface Cell {
  readonly member: SheetMember;
  readonly picture: Pixels;
  readonly caption: Pixels | undefined;
}

interface Captioning {
  readonly pattern: Pattern;
  readonly font: Font;
  readonly reader: Pick<ProcedureSetup, 'read'>;
}

const inPixels = (length: Length, density: number, whole: number): number =>
  toPixels(length, { whole, density, lookUp: () => whole });

function pageSizeOf({ page, landscape }: SheetSettings, density: number): Size {
  const sides = (PAPERS.get(page.toLowerCase()) ?? page).split(/(?<!p)[x×]/i).map(parseLength);
  const [width = 0, height = 0] = sides.map((side) => (side ? inPixels(side, density, 0) : 0));
  if (sides.length !== 2 || width < 1 || height < 1)
    throw new Error(
      `"${page}" is no page; choose from ${[...PAPERS.keys()].join(', ')}, or write 1920x1080 or 13cm x 18cm`,
    );
  return landscape && height > width ? { width: height, height: width } : { width, height };
}

const inkOn = ([red = 0, green = 0, blue = 0, alpha]: Color): Color =>
  alpha > 0 && red + green + blue < 384 ? [235, 235, 235, 255] : [30, 30, 30, 255];

/** `layout: grid`: a contact sheet, with each picture fitted into a cell above its caption. */
export class Grid implements SheetLayout {
  readonly paper = 'background';
  readonly density: Density;
  #cells: Cell[] = [];
  readonly #page: Size;
  readonly #margin: number;
  readonly #gap: number;
  readonly #fontSize: number;
  readonly #captionHeight: number;
  readonly #rows: number;
  /** What a picture is fitted into. */
  readonly #box: Size;
  readonly #ink: Color;

  private constructor(
    private readonly settings: SheetSettings,
    { density = DEFAULTS.density, background }: ExportSettings,
    private readonly captioning: Captioning | undefined,
  ) {
    this.density = { x: density, y: density };
    this.#ink = inkOn(background);
    this.#page = pageSizeOf(settings, density);
    const { width, height } = this.#page;
    const lengthOf = (key: 'margin' | 'gap' | 'captionSize'): number =>
      Math.max(0, inPixels(settings[key] ?? (parseLength(DEFAULTS[key]) as Length), density, Math.min(width, height)));
    [this.#margin, this.#gap, this.#fontSize] = [
      lengthOf('margin'),
      lengthOf('gap'),
      Math.max(1, lengthOf('captionSize')),
    ];
    const lines = Math.max(CAPTION_LINES, settings.caption?.split('\n').length ?? 0);
    this.#captionHeight = captioning ? Math.ceil(this.#fontSize * LINE_HEIGHT * lines) + (this.#fontSize >> 1) : 0;

    const share = (side: number, count: number): number =>
      Math.floor((side - 2 * this.#margin + this.#gap) / count) - this.#gap;
    const boxWidth = share(width, settings.columns);
    const squareRows = (height - 2 * this.#margin + this.#gap) / (boxWidth + this.#captionHeight + this.#gap);
    this.#rows = settings.rows ?? Math.max(1, Math.round(squareRows));
    this.#box = { width: boxWidth, height: share(height, this.#rows) - this.#captionHeight };
    if (this.#box.width < 1 || this.#box.height < 1)
      throw new Error('the page has no room for pictures; ask for fewer columns or rows, or a smaller margin or gap');
  }

  static async prepare(sheet: SheetSettings, settings: ExportSettings, setup: ProcedureSetup): Promise<Grid> {
    if (!sheet.caption) return new Grid(sheet, settings, undefined);
    const font = await fontNamed(sheet.font, setup);
    return new Grid(sheet, settings, { pattern: setup.pattern(sheet.caption), font, reader: setup });
  }

  async add(work: Work, subject: NameSubject): Promise<void> {
    const [{ pixels }] = pagesOf(work) as [Page];
    const factor = Math.min(this.#box.width / pixels.width, this.#box.height / pixels.height);
    const scaled = (length: number): number => Math.max(1, Math.round(length * factor));
    const picture = resize(pixels, { width: scaled(pixels.width), height: scaled(pixels.height) });
    const caption = await this.#captionOf(subject, work);
    this.#cells.push({ member: { item: work.setting.item, work, pictures: [picture] }, picture, caption });
  }

  take(): SheetPage[] {
    const perPage = this.settings.columns * this.#rows;
    const cells = this.#cells.splice(0);
    return Array.from({ length: Math.ceil(cells.length / perPage) }, (_, page) => ({
      ...this.#page,
      tiles: cells
        .slice(page * perPage, (page + 1) * perPage)
        .map((cell, index) => ({ member: cell.member, layers: this.#layersOf(cell, index) })),
    }));
  }

  async #captionOf(subject: NameSubject, { warn }: Work): Promise<Pixels | undefined> {
    if (!this.captioning) return undefined;
    const { pattern, font, reader } = this.captioning;
    const text = pattern.render(subject, undefined, warn).replaceAll(/[^\P{Cc}\n]/gu, ' ');
    if (!/[^\s\p{Cf}]/u.test(text)) return undefined;
    const look = { font: `${font.description} ${this.#fontSize}`, color: this.#ink, align: 'centre' };
    const args = { text, ...look, wrapAt: this.#box.width, wrap: 'word-char' };
    const [width = 1, height = 1] = await ask(reader, 'measure-text', 3, [], args);
    const room = this.#captionHeight - (this.#fontSize >> 1);
    if (height > room) warn('its caption is cut short; lower `sheet.captionSize`, or ask for fewer columns');
    const shown = { x: 0, y: 0, width: Math.min(width, this.#box.width), height: Math.min(height, room) };
    return crop(operation('text', { width, height }, [], args), shown);
  }

  /** The picture stands on the cell's floor, so that the captions of a row line up. */
  #layersOf({ picture, caption }: Cell, index: number): Layer[] {
    const { columns } = this.settings;
    const box = this.#box;
    const left = this.#margin + (index % columns) * (box.width + this.#gap);
    const top = this.#margin + Math.floor(index / columns) * (box.height + this.#captionHeight + this.#gap);
    const centred = (pixels: Pixels, y: number): Layer =>
      newLayer('', pixels, left + ((box.width - pixels.width) >> 1), y);
    const spare = box.height - picture.height;
    const layers = [centred(picture, top + (this.captioning ? spare : spare >> 1))];
    return caption ? [centred(caption, top + box.height + (this.#fontSize >> 1)), ...layers] : layers;
  }
}
