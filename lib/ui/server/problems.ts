import { plan } from '../../batch/run.js';
import { asPixmillError } from '../../errors/pixmill-error.js';
import { BATCH_OPTIONS } from '../../recipe/options.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Draft, Path, Problem, Step } from '../protocol.js';

/** Such as `procedures[0] (scale).width: ` or `scale: `: what a message says of its place, which the page shows anyway. */
const PLACE = /^([\w:-]+)(?:\[\d+\])?(?: \([^)]*\))?(?:\.(\w[\w-]*)\S*)?: /;

/** An empty plan checks and prepares a recipe, and touches no input. */
const complaintAbout = (recipe: Draft): Promise<string | undefined> =>
  plan({ ...recipe, inputs: [] } as Recipe).then(
    () => undefined,
    (error) => asPixmillError(error).message,
  );

function problemAt(path: Path, message: string): Problem {
  const [place = '', head = '', option] = PLACE.exec(message) ?? [];
  if (path.length > 0) return { path: option ? [...path, option] : path, message: message.slice(place.length) };
  const isShown = head in BATCH_OPTIONS && !['mode', 'inputs', 'plugins'].includes(head);
  return isShown ? { path: [head], message: option ? message : message.slice(place.length) } : { path, message };
}

/** Tries the parts of a faulty draft one by one. */
class Sieve {
  readonly problems: Problem[] = [];

  /** `whole` is the complaint about the draft. */
  constructor(private readonly whole: string) {}

  async passes(trial: Draft, path: Path): Promise<boolean> {
    const complaint = await complaintAbout(trial);
    // A part by itself may use none of a table's columns, which is no fault of either.
    if (complaint === undefined || (complaint.startsWith('table: ') && complaint !== this.whole)) return true;
    this.problems.push(problemAt(path, complaint));
    return false;
  }

  /** The stage less its faulty steps. */
  async soundSteps(stage: Draft, path: Path, base: Draft): Promise<Draft> {
    const sound: Record<string, Step[]> = { constraints: [], procedures: [] };
    for (const kind of ['constraints', 'procedures'] as const) {
      for (const [index, step] of (stage[kind] ?? []).entries()) {
        if (await this.passes({ ...base, [kind]: [step] }, [...path, kind, index])) sound[kind]?.push(step);
      }
    }
    return { ...stage, ...sound };
  }
}

/** All that is wrong with a draft, each in its place, and what is left of it to show items and previews with. */
export async function sift(draft: Draft): Promise<{ problems: Problem[]; usable: Draft }> {
  const whole = await complaintAbout(draft);
  if (whole === undefined) return { problems: [], usable: draft };
  const sieve = new Sieve(whole);
  const { constraints: _, procedures: __, exports = [], ...general } = draft;
  const isSound = await sieve.passes({ folder: '.', ...general }, []);
  const base = isSound ? general : ({ mode: draft.mode, inputs: draft.inputs } as Draft);
  const stepBase = (own: Draft | undefined): Draft => ({ ...base, folder: '.', format: own?.format ?? base.format });
  const usable: Draft[] = [];
  for (const [index, each] of exports.entries()) {
    const path = ['exports', index];
    const { constraints = [], procedures = [], ...options } = each;
    const isOwnSound = await sieve.passes({ ...base, exports: [options] }, path);
    const own: Draft = isOwnSound ? each : { folder: '.', constraints, procedures };
    usable.push(await sieve.soundSteps(own, path, stepBase(own)));
  }
  const { constraints = [], procedures = [] } = await sieve.soundSteps(draft, [], stepBase(usable[0]));
  return {
    // Parts that are sound may still be at odds with each other.
    problems: sieve.problems.length > 0 ? sieve.problems : [problemAt([], whole)],
    usable: { ...base, constraints, procedures, exports: usable },
  };
}
