import { turned } from './geometry.js';
import type { Input } from './input-options.js';
import { tilt, turn } from './methods/placement.js';
import { asStored, inWorkingColours, type Opened, openAsOne, withoutProfile } from './open.js';
import { type Picture, spaceNamed } from './picture.js';
import type { OutputInfo } from './results.js';
import { each, mapPages, ORDER, type Pages, type Run, type Settings } from './settings.js';
import type { Visit } from './visit.js';

export interface Planned {
  readonly pages: Pages;
  readonly info: Partial<OutputInfo>;
}

/** Whether the pixels stay in the input's own profile, which needs an output of the same colour model. */
function staysInProfile({ pages: [first] }: Opened, { ignoreIcc }: Input, settings: Settings): boolean {
  const { kept, steps, pipelineSpace, space = 'srgb' } = settings;
  if (ignoreIcc) return false;
  if (first.traits.space === 'cmyk' && pipelineSpace === 'cmyk') return true;
  return Boolean(kept.profile) && !steps.toProfile && first.colours === spaceNamed(space).colours;
}

/** The steps that follow from several calls, or that every output takes. */
function impliedSteps(settings: Settings, lateOrientation: number): Settings['steps'] {
  const { turnsFirst, angle, flip, flop, space = 'srgb' } = settings;
  const turns = angle || flip || flop;
  return {
    turnFirst: turns && turnsFirst ? async (pages, run) => tilt(await turn(pages, run), run) : undefined,
    turn: turns && !turnsFirst ? turn : undefined,
    tilt: turns && !turnsFirst ? tilt : undefined,
    orientLate: lateOrientation > 1 ? each((page) => turned(page, lateOrientation)) : undefined,
    toColourspace: each((page) => page.toSpace(space)),
  };
}

/** Takes the steps in sharp's order. Nothing is decoded, unless a step has to ask about pixels. */
export async function plan(opened: Opened, input: Input, settings: Settings, visit: Visit): Promise<Planned> {
  const { autoOrient, orientsFirst, turnsFirst, pipelineSpace, steps } = settings;
  const inPipeline = (picture: Picture): Picture => (pipelineSpace ? picture.toSpace(pipelineSpace) : picture);
  const run: Run = {
    settings,
    inputFormat: opened.format,
    info: {},
    reduction: 1,
    isResampled: false,
    ask: visit.ask,
    open: async (other) => inPipeline(await openAsOne(other, visit)),
  };

  const orientsLate = autoOrient && !orientsFirst && !turnsFirst && (steps.trim ?? steps.extractFirst);
  const stays = staysInProfile(opened, input, settings);
  const ignores = input.ignoreIcc && opened.pages[0].traits.space === 'cmyk' && pipelineSpace === 'cmyk';
  let pages = mapPages(autoOrient && !orientsLate ? opened.pages : asStored(opened.pages, opened.orientation), (page) =>
    inPipeline(stays ? page : ignores ? withoutProfile(page) : inWorkingColours(page, opened, input)),
  );
  const implied = impliedSteps(settings, orientsLate ? opened.orientation : 1);
  for (const stage of ORDER) {
    const result = (steps[stage] ?? implied[stage])?.(pages, run) ?? pages;
    pages = result instanceof Promise ? await result : result;
    if (stage !== 'resize') continue;
    const mixes = run.isResampled || steps.blur || steps.convolve || steps.sharpen;
    run.info.premultiplied = Boolean(mixes && (pages[0].hasAlpha || steps.composite));
  }
  return { pages, info: run.info };
}
