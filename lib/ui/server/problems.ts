import { plan } from '../../batch/run.js';
import { asPixmillError } from '../../errors/pixmill-error.js';
import { BATCH_OPTIONS } from '../../recipe/options.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Draft, Path, Problem, Step } from '../protocol.js';

/** Such as `procedures[0] (scale).width: ` or `scale: `: what a message says of its place, which the page shows anyway. */
const PLACE = /^([\w:-]+)(?:\[\d+\])?(?: \([^)]*\))?(?:\.(\w[\w-]*)\S*)?: /;

/** An empty plan checks and prepares a recipe, and touches no input. */
async function problemWith(recipe: Draft, path: Path): Promise<Problem | undefined> {
  try {
    await plan({ ...recipe, inputs: [] } as Recipe);
    return undefined;
  } catch (error) {
    const { message } = asPixmillError(error);
    const [place = '', head = '', option] = PLACE.exec(message) ?? [];
    if (path.length > 0) return { path: option ? [...path, option] : path, message: message.slice(place.length) };
    const isShown = head in BATCH_OPTIONS && !['mode', 'inputs', 'plugins'].includes(head);
    return isShown ? { path: [head], message: option ? message : message.slice(place.length) } : { path, message };
  }
}

class Sieve {
  readonly problems: Problem[] = [];

  constructor(private readonly mode: string | undefined) {}

  async passes(trial: Draft, path: Path): Promise<boolean> {
    const problem = await problemWith({ ...(this.mode && { mode: this.mode }), ...trial }, path);
    if (problem) this.problems.push(problem);
    return !problem;
  }

  /** The stage less its faulty steps. */
  async soundSteps(stage: Draft, path: Path, base: Draft, format: unknown): Promise<Draft> {
    const sound: Record<string, Step[]> = { constraints: [], procedures: [] };
    for (const kind of ['constraints', 'procedures'] as const) {
      for (const [index, step] of (stage[kind] ?? []).entries()) {
        if (await this.passes({ ...base, folder: '.', format, [kind]: [step] }, [...path, kind, index]))
          sound[kind]?.push(step);
      }
    }
    return { ...stage, ...sound };
  }
}

/** All that is wrong with a draft, each in its place, and what is left of it to show items and previews with. */
export async function sift(draft: Draft): Promise<{ problems: Problem[]; usable: Draft }> {
  const whole = await problemWith(draft, []);
  if (!whole) return { problems: [], usable: draft };
  const sieve = new Sieve(draft.mode);
  const { constraints: _, procedures: __, exports = [], ...general } = draft;
  const isSound = await sieve.passes({ folder: '.', ...general }, []);
  const base = isSound ? general : { ...(draft.mode && { mode: draft.mode }), inputs: draft.inputs ?? [] };
  const usable: Draft[] = [];
  for (const [index, each] of exports.entries()) {
    const path = ['exports', index];
    const { constraints = [], procedures = [], ...options } = each;
    const own: Draft = (await sieve.passes({ ...base, exports: [options] }, path))
      ? each
      : { folder: '.', constraints, procedures };
    usable.push(await sieve.soundSteps(own, path, base, own.format));
  }
  const { constraints, procedures } = await sieve.soundSteps(draft, [], base, usable[0]?.format);
  return {
    // Parts that are sound may still be at odds with each other.
    problems: sieve.problems.length > 0 ? sieve.problems : [whole],
    usable: { ...base, constraints: constraints ?? [], procedures: procedures ?? [], exports: usable },
  };
}
