import { suggest } from '../errors/suggest.js';
import { describeFields, type FieldDescription } from '../naming/describe.js';
import { describeValue } from '../options/check.js';
import { MODES } from '../options/mode.js';
import type { OptionSpecs } from '../options/spec.js';
import {
  describeConstraints,
  describeFormats,
  describeFoundProcedures,
  describeProcedure,
  describeProcedures,
  type FormatDescription,
  type StepDescription,
} from '../recipe/catalogue.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';
import { columns } from './terminal.js';

interface Listing<Entry> {
  /** What a listing shows, or what a search for these words looks through. */
  entries(query: string): Entry[];
  /** Finds one by its name without listing them all. */
  named?(name: string): Entry | undefined;
  /** Follows the plain listing. */
  readonly footer?: string;
  isNamed?(entry: Entry, name: string): boolean;
  row(entry: Entry): string[];
  details(entry: Entry): string[];
}

function optionLines(options: OptionSpecs): string[] {
  const rows = Object.entries(options).flatMap(([name, spec]) => {
    const note = spec.required ? '; required' : spec.default === undefined ? '' : `; default ${spec.default}`;
    return [
      [name, spec.summary],
      ['', `(${describeValue(spec)}${note})`],
    ];
  });
  return rows.length > 0 ? [`Options:\n${columns(rows)}`] : [];
}

const modeLines = ({ modes }: { modes: readonly string[] }): string[] =>
  modes.length < MODES.length ? [`Only in ${modes.join(' and ')}.`] : [];

const stepListing = (entries: () => StepDescription[]): Listing<StepDescription> => ({
  entries,
  row: ({ name, summary }) => [name, summary],
  details: (step) => [...modeLines(step), ...optionLines(step.options)],
});

const isBorrowedName = ({ name }: StepDescription): boolean => /^(gegl:|gimp-)/.test(name);

/** The several hundred operations of libvips, GEGL and GIMP show only in a search. */
const PROCEDURES: Listing<StepDescription> = {
  row: ({ name, summary }) => [name, summary],
  entries: (query) => {
    const defined = describeProcedures();
    const own = defined.filter((entry) => !isBorrowedName(entry));
    return query === '' ? own : [...own, ...defined.filter(isBorrowedName), ...describeFoundProcedures()];
  },
  named: describeProcedure,
  details(step) {
    const others = /^[a-z]+$/.test(step.name) ? PROCEDURES.entries(step.name) : [];
    const alike = others.map(({ name }) => name).filter((name) => name !== step.name && name.includes(step.name));
    return [
      ...modeLines(step),
      ...optionLines(step.options),
      ...(alike.length > 0 ? [`See also: ${alike.join(', ')}`] : []),
    ];
  },
  footer:
    'The operations of libvips, GEGL and GIMP are procedures too. Search all: pixmill procedures blur (or vips:, gegl:, gimp-)',
};

const FIELDS: Listing<FieldDescription> = {
  entries: describeFields,
  row: ({ syntax, summary }) => [syntax, summary],
  details: (field) => [
    field.syntax,
    ...modeLines(field),
    ...(field.arguments.length > 0
      ? [`Arguments:\n${columns(field.arguments.map(({ name, summary }) => [name, summary]))}`]
      : []),
    ...(field.examples.length > 0
      ? [`Examples:\n${columns(field.examples.map(({ pattern, result }) => [pattern, result]))}`]
      : []),
  ],
};

const abilitiesOf = ({ can }: FormatDescription): string =>
  [can.load && (can.incremental ? 'read (streams)' : 'read'), can.save && 'write'].filter(Boolean).join(', ');

function holdingsOf({ holds: { depth, ...kinds } }: FormatDescription): string {
  const held = Object.entries(kinds).flatMap(([kind, isHeld]) => (isHeld ? [kind] : []));
  return [...held, `${depth} bit`].join(', ');
}

const FORMATS: Listing<FormatDescription> = {
  entries: describeFormats,
  isNamed: (format, name) => format.extensions.includes(name),
  row: (format) => [format.name, format.extensions.join(' '), abilitiesOf(format), holdingsOf(format)],
  details: (format) => [
    columns([
      ['Extensions', format.extensions.join(', ')],
      ['MIME types', format.mimeTypes.join(', ')],
      ['Can', abilitiesOf(format)],
      ['Holds', holdingsOf(format)],
      ...(format.needs ? [['Needs', `${format.needs.package}, for ${format.needs.purpose}`]] : []),
    ]),
    ...optionLines(format.options),
  ],
};

/** Everything; or one entry in full; or those whose name or summary has all the words. */
function show<Entry extends { name: string; summary: string }>(
  kind: string,
  listing: Listing<Entry>,
  args: Arguments,
): number {
  const query = args.positionals.join(' ').toLowerCase();
  const named = listing.named?.(args.positionals.join(' '));
  const entries = named ? [named] : listing.entries(query);
  const exact = named ?? entries.find((entry) => entry.name.toLowerCase() === query || listing.isNamed?.(entry, query));
  const hasWords = ({ name, summary }: Entry): boolean =>
    query.split(' ').every((word) => `${name} ${summary}`.toLowerCase().includes(word));
  const found = exact ? [exact] : entries.filter(hasWords);
  if (found.length === 0) {
    const names = entries.map(({ name }) => name);
    throw usageError(
      `none of the ${kind} matches "${query}"; ${suggest(query, names, `"pixmill ${kind}" lists them all`)}`,
    );
  }
  if (args.has('json')) console.log(found.map((entry) => JSON.stringify(entry)).join('\n'));
  else if (exact) console.log([`${exact.name}: ${exact.summary}`, ...listing.details(exact)].join('\n\n'));
  else console.log(columns(found.map(listing.row)) + (query === '' && listing.footer ? `\n\n${listing.footer}` : ''));
  return EXIT.done;
}

export function listCommand(kind: 'procedures' | 'constraints' | 'fields' | 'formats', args: Arguments): number {
  if (kind === 'fields') return show(kind, FIELDS, args);
  if (kind === 'formats') return show(kind, FORMATS, args);
  return show(kind, kind === 'procedures' ? PROCEDURES : stepListing(describeConstraints), args);
}
