import { type FieldNeed, fields } from './field.js';
import './fields/index.js';
import { escapedInPattern, scanPattern } from './grammar.js';

/** Numbers do not count, since "Trip [2021]" is a common name. */
export function hasField(text: string): boolean {
  return scanPattern(text).parts.some((part) => typeof part !== 'string' && fields.find(part.name) !== undefined);
}

/** What a pattern's fields need, without compiling it. */
export function needsOf(text: string): FieldNeed[] {
  return scanPattern(text).parts.flatMap((part) =>
    typeof part === 'string' ? [] : (fields.find(part.name)?.needs ?? []),
  );
}

/** A pattern as one for each part of a path. Only a slash that is typed outside the fields divides it. */
export function splitAtSlashes(text: string): string[] {
  const { parts, unclosed } = scanPattern(text);
  if (unclosed !== undefined || !/[\\/]/.test(text)) return [text];
  const segments = [''];
  for (const part of parts) {
    const [first, ...later] = typeof part === 'string' ? escapedInPattern(part).split(/[\\/]/) : [part.typed];
    segments.push(`${segments.pop()}${first}`, ...later);
  }
  return segments;
}

/** Whether a name made by this pattern would lose a slash that was typed in it. That of `replace` is its own affair. */
export function typesSlash(text: string): boolean {
  return scanPattern(text).parts.some((part) =>
    typeof part === 'string' ? /[\\/]/.test(part) : part.name !== 'replace' && part.typed.includes('/'),
  );
}
