import type { OptionSpec } from '../../lib/options/spec.js';
import type { StepDescription } from '../../lib/recipe/catalogue.js';

const LEAST_USES = 12;

/** The options that many steps declare alike, such as a filter's blend mode, so that they can be stated once. */
export function sharedOptionsOf(steps: readonly StepDescription[]): {
  shared: Record<string, OptionSpec>;
  isShared(name: string, spec: OptionSpec): boolean;
} {
  const all = steps.flatMap(({ options }) => Object.entries(options));
  const texts = all.map((entry) => JSON.stringify(entry));
  const shared = Object.fromEntries(
    all.filter((_, index) => texts.filter((text) => text === texts[index]).length >= LEAST_USES),
  );
  return { shared, isShared: (name, spec) => JSON.stringify(shared[name]) === JSON.stringify(spec) };
}
