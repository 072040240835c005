import '../constraints/builtin.js';
import '../procedures/builtin.js';
import { constraints } from '../constraints/constraint.js';
import { type Format, formats } from '../formats/format.js';
import { MODES, type Mode } from '../options/mode.js';
import type { OptionSpecs } from '../options/spec.js';
import { procedures } from '../procedures/procedure.js';

// What recipes can name, as plain data: listings, the reference pages, the JSON Schema and forms are made from it.

export interface StepDescription {
  readonly name: string;
  readonly summary: string;
  readonly modes: readonly Mode[];
  readonly options: OptionSpecs;
}

export type FormatDescription = Omit<Format, 'signatures'>;

const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);

function describeStep({
  name,
  summary,
  modes = MODES,
  options = {},
}: Pick<StepDescription, 'name' | 'summary'> & Partial<StepDescription>): StepDescription {
  return { name, summary, modes, options };
}

export function describeProcedures(): StepDescription[] {
  return procedures.all().map(describeStep).sort(byName);
}

/** Any procedure, also one of libvips or of the `gegl` program. */
export function describeProcedure(name: string): StepDescription | undefined {
  const procedure = procedures.find(name);
  return procedure && describeStep(procedure);
}

/** The procedures of libvips and of the `gegl` program, which `describeProcedures` leaves out. GEGL's lack options. */
export function describeFoundProcedures(): StepDescription[] {
  return procedures.listFamilies().map(describeStep).sort(byName);
}

export function describeConstraints(): StepDescription[] {
  return constraints.all().map(describeStep).sort(byName);
}

export function describeFormats(): FormatDescription[] {
  return formats()
    .all()
    .map(({ name, summary, mimeTypes, extensions, holds, can, options, needs }) => ({
      name,
      summary,
      mimeTypes,
      extensions,
      holds,
      can,
      options,
      ...(needs && { needs }),
    }))
    .sort(byName);
}
