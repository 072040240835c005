import path from 'node:path';
import { newLayer } from '../../document/document.js';
import { type Pixels, solid } from '../../document/graph.js';
import type { OutputRequest } from '../../document/job-builder.js';
import { renderLayers, TRANSPARENT } from '../../document/render.js';
import { unrenderedIn } from '../../document/unrendered.js';
import { asPixmillError } from '../../errors/pixmill-error.js';
import type { OutputFormat } from '../../formats/format.js';
import { nameOf } from '../../naming/extension.js';
import { invalidAt, parseOptions } from '../../options/check.js';
import type { ProcedureSetup } from '../../procedures/procedure.js';
import { SHEET_OPTIONS } from '../../recipe/options.js';
import type { Destination, Destinations, Wish } from '../destinations/destinations.js';
import { subfoldersOf } from '../destinations/subfolders.js';
import type { Gatherer } from '../plan/combiner.js';
import { saveOptionsOf } from '../plan/encoding.js';
import { finalSubject } from '../plan/plan-export.js';
import {
  isPending,
  type Member,
  NO_SIZE,
  type Planned,
  plannedAt,
  withCompanions,
  withContent,
} from '../plan/planned.js';
import type { Snapshot, Work } from '../plan/work.js';
import type { ExportSettings, PreparedExport } from '../prepare/prepare.js';
import { failedResult, failureFrom } from '../results.js';
import { Atlas, describeAtlas } from './atlas.js';
import { Grid } from './grid.js';
import type { SheetLayout, SheetPage } from './layout.js';

/** Left to itself, a PDF would keep pages of photos without loss, at ten times the size. */
const PDF_QUALITY = 85;

export async function sheetLayoutOf(settings: ExportSettings, setup: ProcedureSetup): Promise<SheetLayout> {
  const sheet = settings.sheet ?? parseOptions(SHEET_OPTIONS, {});
  try {
    return sheet.layout === 'pack' ? new Atlas(sheet) : await Grid.prepare(sheet, settings, setup);
  } catch (error) {
    throw invalidAt({ path: 'sheet' }, asPixmillError(error).message);
  }
}

/** One file of sheets, and for an atlas its JSON. */
interface SheetFile {
  readonly pages: readonly SheetPage[];
  readonly destination: Destination;
  readonly description: Destination | undefined;
}

/** `exportMode: sheet`. All files make one series of sheets; of layers, each document makes its own. */
export class Sheets implements Gatherer {
  readonly #layout: SheetLayout;
  readonly #format: OutputFormat;
  #series: { readonly key: unknown; readonly wish: Wish } | undefined;

  constructor(
    private readonly target: PreparedExport,
    private readonly destinations: Destinations,
  ) {
    this.#layout = target.sheet as SheetLayout;
    this.#format = target.format as OutputFormat;
  }

  async add(snapshot: Snapshot): Promise<Planned[]> {
    const { work } = snapshot;
    const { naming, warn, setting } = work;
    const { item } = setting;
    const { settings, name, singleImageName } = this.target;
    const { extension } = this.#format;
    const subject = finalSubject(snapshot);
    const key = item.layer ? item.source : this;
    const completed = this.#series?.key === key ? [] : await this.finish();
    try {
      if (!this.#series) {
        const stem = singleImageName.render(subject, extension, warn);
        const subfolders = subfoldersOf(this.target, subject, extension, warn);
        const wish = { item, naming: { ...naming, parents: [] }, subfolders, stem, extension, settings, warn };
        this.#series = { key, wish };
      }
      unrenderedIn(work.documents[0].layers).forEach(warn);
      await this.#layout.add(work, subject, name.render(subject, extension, warn));
      return completed;
    } catch (error) {
      return [...completed, failedResult(item, failureFrom(error))];
    }
  }

  async finish(): Promise<Planned[]> {
    const wish = this.#series?.wish;
    this.#series = undefined;
    const pages = this.#layout.take();
    if (!wish || pages.length === 0) return [];
    try {
      const files = await this.#claimFiles(pages, wish);
      return files.flatMap((file) => this.#planned(file, files));
    } catch (error) {
      return [failedResult(wish.item, failureFrom(error))];
    }
  }

  async #claimFiles(pages: readonly SheetPage[], wish: Wish): Promise<SheetFile[]> {
    const isAtlas = this.#layout instanceof Atlas;
    const groups = this.#format.format.holds.pages && !isAtlas ? [pages] : pages.map((page) => [page]);
    const digits = String(groups.length).length;
    const files: SheetFile[] = [];
    for (const [index, group] of groups.entries()) {
      const stem = groups.length > 1 ? `${wish.stem}-${String(index + 1).padStart(digits, '0')}` : wish.stem;
      const destination = await this.destinations.claim({ ...wish, stem });
      const image = nameOf(path.basename(destination.output));
      // Each format of a set has its own.
      const json = { stem: (wish.settings.format?.length ?? 0) > 1 ? image.full : image.stem, extension: 'json' };
      const description = isAtlas ? await this.destinations.claim({ ...wish, ...json }) : undefined;
      files.push({ pages: group, destination, description });
    }
    return files;
  }

  #planned(file: SheetFile, series: readonly SheetFile[]): Planned[] {
    const { pages, destination } = file;
    const tiles = pages.flatMap((page) => page.tiles);
    const members = [...new Set(tiles.map(({ member }) => member))];
    const works = members.map(({ work }) => work);
    const [first, ...others] = works as [Work, ...Work[]];
    const request = this.#requestFor(pages);
    const planned = plannedAt(destination, request, first, false);
    first.setting.witness?.onPlanned?.({ works, target: this.target, destination, request, planned });
    const description = this.#describe(file, series, first);
    if (!isPending(planned))
      return [planned.status === 'planned' ? { ...planned, items: members.length } : planned, ...description];

    const later = others.flatMap(({ setting, warnings }) => warnings.map((text) => `${setting.item.name}: ${text}`));
    const of = (sound: readonly Member[]): Planned[] => {
      const kept = new Set(sound);
      const fewer = pages.map((page) => ({ ...page, tiles: page.tiles.filter(({ member }) => kept.has(member)) }));
      return this.#planned({ ...file, pages: fewer }, series);
    };
    return withCompanions(
      { ...planned, warnings: [...planned.warnings, ...later], combined: { members, of } },
      description,
    );
  }

  #describe(
    { pages: [page], destination, description }: SheetFile,
    series: readonly SheetFile[],
    work: Work,
  ): Planned[] {
    if (!description || !page) return [];
    const related = series.flatMap((other) =>
      other.description === description ? [] : path.basename(other.description?.output ?? ''),
    );
    const text = describeAtlas(page, path.basename(destination.output), this.target.size?.scale ?? 1, related);
    const request = { format: 'json', pages: [solid(NO_SIZE, TRANSPARENT)], options: { text } };
    return [withContent(plannedAt(description, request, work, false), { text })];
  }

  /** A sheet is in sRGB, and has no metadata of any one picture. */
  #requestFor(pages: readonly SheetPage[]): OutputRequest {
    const { background, maxSize, density: stated } = this.target.settings;
    const { name } = this.#format.format;
    const { paper, density = stated && { x: stated, y: stated } } = this.#layout;
    const render = ({ width, height, tiles }: SheetPage): Pixels => {
      const ground = newLayer('', solid({ width, height }, paper === 'background' ? background : TRANSPARENT));
      return renderLayers([...tiles.flatMap(({ layers }) => layers), ground], { x: 0, y: 0, width, height });
    };
    const options = saveOptionsOf(this.#format, this.target);
    return {
      pages: pages.map(render),
      format: name,
      options: name === 'pdf' && !options.lossless ? { quality: PDF_QUALITY, ...options } : options,
      profile: 'srgb',
      background,
      ...(density && { density }),
      ...(maxSize !== undefined && { maxBytes: Math.max(1, maxSize) }),
    };
  }
}
