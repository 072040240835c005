import type { Pattern } from '../../naming/pattern.js';
import { checkOptions, parseOptions } from '../../options/check.js';
import type { OptionSpecs, ParsedOptions } from '../../options/spec.js';
import type { ProcedureContext, ProcedureSetup } from '../procedure.js';

// Options whose values may come from fields, such as `opacity: "[cell, alpha]"`.

const YES = /^(true|yes|y|on|1|x|show|shown|visible)$/i;
const NO = /^(false|no|n|off|0|hide|hidden)$/i;

/** As a recipe writes them: each takes its own kind of value, or a pattern that gives one. */
export function asPatterns<Specs extends OptionSpecs>(
  specs: Specs,
): { [Name in keyof Specs]: { type: 'any'; summary: string } } {
  const entries = Object.entries(specs).map(([name, { summary }]) => [
    name,
    { type: 'any', summary: `${summary}; or a pattern` },
  ]);
  return Object.fromEntries(entries);
}

/** What a spreadsheet's text means to an option. */
function meaningOf(text: string, type: string): unknown {
  if (type === 'boolean') return YES.test(text) ? true : NO.test(text) ? false : text;
  if (type !== 'number' && type !== 'length') return text;
  const dotted = text.replace(',', '.');
  const number = type === 'number' && dotted.endsWith('%') ? Number(dotted.slice(0, -1)) / 100 : Number(dotted);
  return Number.isFinite(number) ? number : text;
}

/** Checks now what has no field. What it gives finds the values for one item; an empty one is as if it were unset. */
export function valuesFrom<Specs extends OptionSpecs>(
  specs: Specs,
  written: { readonly [Name in keyof Specs]: unknown },
  setup: ProcedureSetup,
): (context: ProcedureContext) => Promise<ParsedOptions<Specs>> {
  const parsed = (values: Record<string, unknown>): ParsedOptions<Specs> =>
    parseOptions(specs, checkOptions(specs, values, { path: '' }));
  const fixed: Record<string, unknown> = {};
  const patterns: [string, string, Pattern][] = [];
  for (const [name, { type }] of Object.entries(specs)) {
    const value = written[name];
    if (typeof value === 'string' && value.includes('[')) patterns.push([name, type, setup.pattern(value)]);
    else if (value !== undefined) fixed[name] = typeof value === 'string' ? meaningOf(value, type) : value;
  }
  parsed(fixed);
  return async (context) => {
    const values = { ...fixed };
    for (const [name, type, pattern] of patterns) {
      const text = (await context.render(pattern)).trim();
      if (text !== '') values[name] = meaningOf(text, type);
    }
    return parsed(values);
  };
}
