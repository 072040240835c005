import { newLayer } from '../../document/document.js';
import { crop, operation, type Pixels } from '../../document/graph.js';
import type { Rect, Size } from '../../engine/header.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { NameSubject } from '../../naming/subject.js';
import { UniqueNames } from '../../naming/unique.js';
import { packageVersion } from '../../package/root.js';
import { ask } from '../../procedures/ask.js';
import { pagesOf } from '../plan/encoding.js';
import { pixelReader } from '../plan/read-pixels.js';
import type { Work } from '../plan/work.js';
import type { SheetLayout, SheetMember, SheetPage, SheetSettings, Tile } from './layout.js';
import { pack } from './pack.js';

interface Sprite {
  readonly member: SheetMember;
  readonly name: string;
  readonly whole: Pixels;
  /** The part of it that is packed. */
  readonly kept: Rect;
  readonly delay: number | undefined;
}

const powerOfTwoFrom = (length: number): number => 2 ** Math.ceil(Math.log2(length));
const boxOf = ({ x, y, width, height }: Rect): object => ({ x, y, w: width, h: height });

/** With its edge repeated outwards, so that a filter which samples beside a sprite finds the sprite's own colour. */
function extruded(pixels: Pixels, by: number): Pixels {
  const size = { width: pixels.width + 2 * by, height: pixels.height + 2 * by };
  const values = { in: 0, x: by, y: by, ...size, extend: 'copy' };
  return by === 0 ? pixels : operation('vips', size, [pixels], { name: 'embed', values });
}

async function visiblePart(pixels: Pixels, { setting: { batch }, warn }: Work): Promise<Rect> {
  const reader = { read: pixelReader(batch.reader ?? batch.session, batch.settings.exact, warn) };
  const question = { tolerance: 0, onTransparency: true };
  const [x = 0, y = 0, right = 0, bottom = 0] = await ask(reader, 'find-content', 4, [pixels], question);
  return right === 0 ? { x: 0, y: 0, width: 1, height: 1 } : { x, y, width: right - x, height: bottom - y };
}

/** Its folders or groups and its name. A file keeps its extension, as TexturePacker has it. */
function pathOf({ naming, setting: { item } }: Work, name: string): { stem: string; extension: string } {
  const isShown = (parent: (typeof naming.parents)[number]): boolean => (item.layer ? !!parent.layer : !parent.isInput);
  const folders = naming.keepsFolders ? naming.parents.filter(isShown).map((parent) => parent.name) : [];
  const { full, stem } = naming.name;
  return { stem: [...folders, name].join('/'), extension: item.layer ? '' : full.slice(stem.length + 1) };
}

/** `layout: pack`: sprites at their own sizes, as close together as they go. Each frame of an animation is one. */
export class Atlas implements SheetLayout {
  readonly paper = 'transparent';
  #sprites: Sprite[] = [];
  #names = new UniqueNames();
  readonly #gap: number;
  readonly #margin: number;
  /** For sprites with their extrusion, and a gap after each. */
  readonly #room: number;

  constructor(private readonly settings: SheetSettings) {
    const { gap, margin, maxSide, powerOfTwo } = settings;
    if ([gap, margin].some((length) => length && (length.unit !== 'px' || !Number.isInteger(length.value))))
      throw new Error('the gap and the margin of an atlas are whole pixels; give plain numbers');
    [this.#gap, this.#margin] = [gap?.value ?? 0, margin?.value ?? 0];
    this.#room = (powerOfTwo ? 2 ** Math.floor(Math.log2(maxSide)) : maxSide) - 2 * this.#margin + this.#gap;
  }

  async add(work: Work, _subject: NameSubject, name: string): Promise<void> {
    const pages = pagesOf(work);
    const member = { item: work.setting.item, work, pictures: pages.map(({ pixels }) => pixels) };
    const { stem, extension } = pathOf(work, name);
    const sprites: Sprite[] = [];
    for (const [index, { pixels: whole, delay }] of pages.entries()) {
      // A plan decodes nothing, so it packs them untrimmed.
      if (this.settings.trim && work.setting.dryRun) work.sizeIsKnown = false;
      const trims = this.settings.trim && !work.setting.dryRun;
      const kept = trims ? await visiblePart(whole, work) : { x: 0, y: 0, width: whole.width, height: whole.height };
      const { width, height } = this.#cellOf(kept);
      if (Math.max(width, height) > this.#room) {
        const cause = `${kept.width}x${kept.height} does not fit in an atlas of ${this.settings.maxSide} a side`;
        throw new PixmillError('limit-exceeded', `${cause}; scale it down, or raise \`sheet.maxSide\``);
      }
      const claim = this.#names.claim('', pages.length > 1 ? `${stem} ${index}` : stem, extension);
      if (claim.conflict) work.warn(`another sprite has its name, so this one is ${claim.name}`);
      sprites.push({ member, name: claim.name, whole, kept, delay });
    }
    this.#sprites.push(...sprites);
  }

  take(): SheetPage[] {
    const sprites = this.#sprites;
    [this.#sprites, this.#names] = [[], new UniqueNames()];
    const cost = (packed: Size): number => {
      const { width, height } = this.#pageSizeOf(packed);
      // Of two that are about as large, the squarer.
      return width * height + Math.max(width, height) ** 2 / 20;
    };
    const cells = sprites.map(({ kept }) => this.#cellOf(kept));
    return pack(cells, this.#room, cost).map((bin) => ({
      ...this.#pageSizeOf(bin),
      tiles: [...bin.boxes]
        .sort(([a], [b]) => a - b)
        .map(([index, cell]) => this.#tileOf(sprites[index] as Sprite, cell)),
    }));
  }

  #cellOf({ width, height }: Size): Size {
    const added = 2 * this.settings.extrude + this.#gap;
    return { width: width + added, height: height + added };
  }

  #pageSizeOf({ width, height }: Size): Size {
    const sideOf = (packed: number): number => {
      const side = packed - this.#gap + 2 * this.#margin;
      return this.settings.powerOfTwo ? powerOfTwoFrom(side) : side;
    };
    return { width: sideOf(width), height: sideOf(height) };
  }

  #tileOf({ member, name, whole, kept, delay }: Sprite, cell: Rect): Tile {
    const { extrude } = this.settings;
    const [x, y] = [cell.x + this.#margin, cell.y + this.#margin];
    const facts = {
      frame: boxOf({ ...kept, x: x + extrude, y: y + extrude }),
      rotated: false,
      trimmed: kept.width < whole.width || kept.height < whole.height,
      spriteSourceSize: boxOf(kept),
      sourceSize: { w: whole.width, h: whole.height },
      ...(delay !== undefined && { duration: delay }),
    };
    return { member, layers: [newLayer(name, extruded(crop(whole, kept), extrude), x, y)], frame: [name, facts] };
  }
}

/** TexturePacker's "JSON (Hash)", which Phaser, PixiJS and most engines load. `related` are the other pages' files. */
export function describeAtlas(page: SheetPage, image: string, scale: number, related: readonly string[]): string {
  const meta = {
    app: 'pixmill',
    version: packageVersion(),
    image,
    format: 'RGBA8888',
    size: { w: page.width, h: page.height },
    scale: String(scale),
    ...(related.length > 0 && { related_multi_packs: related }),
  };
  const frames = Object.fromEntries(page.tiles.flatMap(({ frame }) => (frame ? [frame] : [])));
  return `${JSON.stringify({ frames, meta }, undefined, 2)}\n`;
}
