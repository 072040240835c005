import { describeValue } from '../options/check.js';
import type { OptionSpec, OptionSpecs, ValueSpec } from '../options/spec.js';

// TypeScript declarations of procedures' options, as text.

interface Described {
  readonly name: string;
  readonly summary: string;
  readonly options?: OptionSpecs | undefined;
}

const quoted = (text: string): string => JSON.stringify(text);
const commentOf = (text: string): string => `/** ${text.replaceAll('*/', '* /').replaceAll(/\s+/g, ' ')} */`;

function typeOf(spec: ValueSpec, indent: string): string {
  switch (spec.type) {
    case 'boolean':
      return 'boolean';
    case 'integer':
    case 'number':
      return 'number';
    case 'length':
    case 'byte-size':
      return 'number | string';
    case 'any':
      return 'unknown';
    case 'choice':
      return spec.values.map(quoted).join(' | ') || 'never';
    case 'list':
      return `${typeOf(spec.of, indent)} | readonly (${typeOf(spec.of, indent)})[]`;
    case 'object':
      return membersOf(spec.options, indent);
    default:
      return 'string';
  }
}

function helpOf(spec: OptionSpec): string {
  const range = 'min' in spec || 'max' in spec ? [describeValue(spec)] : [];
  const notes = [...range, ...(spec.default === undefined ? [] : [`default ${spec.default}`])];
  return notes.length > 0 ? `${spec.summary} (${notes.join('; ')})` : spec.summary;
}

function membersOf(options: OptionSpecs, indent: string): string {
  const members = Object.entries(options).map(
    ([name, spec]) =>
      `${indent}  ${commentOf(helpOf(spec))} ${quoted(name)}${spec.required ? '' : '?'}: ${typeOf(spec, `${indent}  `)};\n`,
  );
  return members.length === 0 ? 'Record<never, never>' : `{\n${members.join('')}${indent}}`;
}

/** An interface with a member for each procedure, whose type is its options. */
export function interfaceOf(name: string, described: readonly Described[], indent = ''): string {
  const inner = `${indent}  `;
  const members = described.map(
    (each) =>
      `${inner}${commentOf(each.summary)}\n${inner}${quoted(each.name)}: ${membersOf(each.options ?? {}, inner)};\n`,
  );
  return `${indent}export interface ${name} {\n${members.join('')}${indent}}\n`;
}
