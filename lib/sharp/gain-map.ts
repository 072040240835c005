import type { OutputRequest } from '../document/job-builder.js';
import type { Arguments } from '../engine/job.js';
import { resized, turned } from './geometry.js';
import type { SaveOptions } from './methods/formats.js';
import { asStored, libvipsSourceOf, type Opened, open } from './open.js';
import type { Picture } from './picture.js';
import { type Planned, plan } from './plan.js';
import { programOutput } from './program.js';
import { libvipsRequest, type Order } from './requests.js';
import { failure, NO_SETTINGS, type Settings, type Stage } from './settings.js';
import { nameOf } from './visit.js';

// An Ultra HDR JPEG holds a second, smaller JPEG that says how much brighter each pixel may be shown.

/** The steps that mean the same to a gain map as to its picture. */
const MOVES: readonly string[] = ['extractFirst', 'resize', 'frame', 'extract', 'extend'] satisfies Stage[];
/** Those that leave a gain map true. */
const HARMLESS: readonly string[] = ['toProfile', 'blur', 'sharpen', 'removeAlpha', 'flatten'] satisfies Stage[];

/** The header fields that say how the map applies. */
function parametersIn(details: Arguments): Arguments {
  const fields = Object.entries(details).filter(([name]) => name.startsWith('gainmap-'));
  const isReal = (name: string): boolean =>
    !['gainmap-data', 'gainmap-use-base-cg', 'gainmap-scale-factor'].includes(name);
  return Object.fromEntries(fields.map(([name, value]) => [name, isReal(name) ? { real: value } : value]));
}

/** The map is scaled up to the picture, taken through the same moves, and scaled down again. */
async function movedMap(data: Buffer, result: Picture, { input, settings, opened, visit }: Order): Promise<Buffer> {
  const steps = Object.entries(settings.steps).filter(([, step]) => step);
  const other = steps.find(([stage]) => !MOVES.includes(stage) && !HARMLESS.includes(stage));
  if (other) throw failure(`${other[0]} would leave the gain map wrong; call withGainMap in place of keepGainMap`);
  if (Number(settings.resizing?.position) > 8)
    throw failure('entropy and attention cannot keep a gain map; call withGainMap');

  const [map] = (await open({ data, ignoreIcc: true }, visit)).pages;
  const [stored] = asStored(opened.pages, opened.orientation);
  const whole: Opened = {
    ...opened,
    pages: [turned(resized(map, stored, 'linear'), opened.orientation)],
    profile: undefined,
  };
  const moves: Settings = {
    ...settings,
    kept: NO_SETTINGS.kept,
    space: map.traits.space,
    steps: Object.fromEntries(steps.filter(([stage]) => MOVES.includes(stage))),
  };
  const [moved] = (await plan(whole, input, moves, visit)).pages;
  const sideOf = (length: number): number => Math.max(1, Math.round((length * map.width) / stored.width));
  const small = resized(moved, { width: sideOf(result.width), height: sideOf(result.height) }, 'linear');
  return (await visit.produce(programOutput([small.term], { saver: 'jpegsave', args: { Q: 95, keep: 0 } })))
    .data as Buffer;
}

/** Undefined for an input that has no gain map. */
export async function planHdr(order: Order): Promise<(Planned & { request: OutputRequest }) | undefined> {
  const { input, settings, opened, visit } = order;
  const { details = {} } = opened.format === 'jpeg' ? await visit.probe(libvipsSourceOf(input), nameOf(input)) : {};
  const map = details['gainmap-data'] as Buffer | undefined;
  if (!map) return undefined;
  const parameters = parametersIn(details);
  const args = { Q: (settings.saveOptions.jpeg as SaveOptions['jpeg'] | undefined)?.quality ?? 80 };

  if (settings.gainMap === 'keep') {
    const planned = await plan(opened, input, { ...settings, kept: { ...settings.kept, profile: true } }, visit);
    const [picture] = planned.pages;
    const fields = { ...parameters, 'gainmap-data': await movedMap(map, picture, order) };
    const keeping = { ...order, settings: { ...settings, kept: { ...settings.kept, profile: true } } };
    return { ...planned, request: libvipsRequest(picture.withoutAlpha(), 'uhdrsave', args, keeping, fields) };
  }
  const [stored] = asStored(opened.pages, opened.orientation);
  const light = stored.withFields(parameters).call('uhdr2scRGB', {}, { space: 'scrgb', format: 'float' });
  const hdr: Opened = { ...opened, pages: [turned(light, opened.orientation)], profile: undefined };
  const planned = await plan(
    hdr,
    input,
    { ...settings, space: 'scrgb', steps: { ...settings.steps, toProfile: undefined } },
    visit,
  );
  return {
    ...planned,
    request: libvipsRequest(planned.pages[0].withoutAlpha(), 'uhdrsave', args, order, { 'gainmap-data': false }),
  };
}
