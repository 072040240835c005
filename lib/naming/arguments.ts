// The kinds of argument that several fields share.

import type { Mode } from '../options/mode.js';
import type { FieldArgument } from './field.js';
import type { Name } from './subject.js';

export const LAYER_MODES: readonly Mode[] = ['export-layers', 'edit-layers'];

export const ENDING: FieldArgument = {
  name: 'ending',
  summary: "`%e` keeps the extension, `%i` only if it is the output's, `%n` only if it is not",
};

export const SEPARATOR: FieldArgument = { name: 'separator', summary: 'Goes between the components', default: '-' };

export const WRAPPER: FieldArgument = {
  name: 'wrapper',
  summary: 'Text for each component, which `%c` stands for',
  default: '%c',
};

export const DATE_FORMAT: FieldArgument = { name: 'format', summary: '`strftime` codes', default: '%Y-%m-%d' };

export const FALLBACK: FieldArgument = { name: 'fallback', summary: 'Text for a file that does not record it' };

export function parseInteger(text: string | undefined): number | undefined {
  return text !== undefined && /^\s*[+-]?\d+\s*$/.test(text) ? Number(text) : undefined;
}

export const isEnding = (argument: string): boolean => argument === '%e' || argument === '%i' || argument === '%n';

/** A name with or without its own extension, as an `ending` argument asks. */
export function withEnding({ full, stem }: Name, ending: string | undefined, outputExtension: string): string {
  if (ending !== '%i' && ending !== '%n') return ending === '%e' ? full : stem;
  const isSame = full.slice(stem.length + 1) === outputExtension;
  return isSame === (ending === '%i') ? full : stem;
}

/** Joins path components as a `separator` and a `wrapper` argument ask. */
export function componentJoiner(separator = '', wrapper = ''): (components: readonly string[]) => string {
  const around = wrapper.split('%c');
  if (around.length === 1 || wrapper === '%c') return (components) => components.join(separator);
  return (components) => components.map((component) => around.join(component)).join(separator);
}

/** Splits a template into text (even places) and the names of its `%name` or `%{name}` tokens (odd places). */
export function splitTemplate(template: string, names: readonly string[]): string[] {
  const pieces = [''];
  const token = new RegExp(`%%|%(${names.join('|')})|%\\{(${names.join('|')})\\}|[^]`, 'g');
  for (const [text, bare, braced] of template.matchAll(token)) {
    const name = bare ?? braced;
    if (name === undefined) pieces[pieces.length - 1] += text === '%%' ? '%' : text;
    else pieces.push(name, '');
  }
  return pieces;
}

export function fillTemplate(pieces: readonly string[], valueFor: (name: string) => string | number): string {
  return pieces.reduce((text, piece, index) => text + (index % 2 === 0 ? piece : valueFor(piece)), '');
}
