import type { Draft, Line, Places, Step } from '../protocol.js';
import { entriesOf, idOf, names } from './lines.js';
import { absolute } from './paths.js';

// A layer that is picked as background or foreground is one of the `layers` of an insert step.

export const ROLES = ['background', 'foreground'] as const;
export type Role = (typeof ROLES)[number];

const inserts = (step: Step, role: Role): boolean =>
  step.type === `insert-${role}` && step.enabled !== false && step.layers !== undefined;

const isOf = (line: Line, places: Places) => (entry: ReturnType<typeof idOf>) =>
  names(entry, line) && absolute(entry.file, places) === absolute(line.file, places);

export function roleOf({ procedures = [] }: Draft, line: Line, places: Places): Role | undefined {
  if (line.layer === undefined) return undefined;
  return ROLES.find((role) =>
    procedures.some((step) => inserts(step, role) && entriesOf(step.layers).some(isOf(line, places))),
  );
}

/** The recipe's procedures with this layer in that role alone, or in none. */
export function proceduresWith({ procedures = [] }: Draft, line: Line, role: Role | undefined, places: Places): Step[] {
  const others = procedures.flatMap((step) => {
    if (!ROLES.some((each) => inserts(step, each))) return step;
    const layers = entriesOf(step.layers).filter((entry) => !isOf(line, places)(entry));
    return layers.length > 0 || step.tag ? { ...step, layers } : [];
  });
  if (!role) return others;
  const step = others.find((each) => inserts(each, role));
  // It comes first, since what follows should work on the picture with it.
  if (!step) return [{ type: `insert-${role}`, layers: [idOf(line)] }, ...others];
  return others.map((each) => (each === step ? { ...step, layers: [...entriesOf(step.layers), idOf(line)] } : each));
}
