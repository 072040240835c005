/** A field as it was written. */
export interface FieldText {
  /** Brackets included. */
  readonly typed: string;
  readonly name: string;
  readonly args: readonly string[];
}

export interface ScannedPattern {
  readonly parts: readonly (string | FieldText)[];
  /** The end of the pattern, from a bracket that never closes. It is also the end of the last part. */
  readonly unclosed?: string;
}

const isDoubledBracket = (text: string, at: number): boolean =>
  (text[at] === '[' || text[at] === ']') && text[at + 1] === text[at];

/** A pattern that gives just this text. */
export const escapedInPattern = (text: string): string => text.replaceAll(/[[\]]/g, '$&$&');

function closingBracket(text: string, opening: number): number | undefined {
  let depth = 1;
  for (let at = opening + 1; at < text.length; at++) {
    if (depth > 1 && isDoubledBracket(text, at)) at++;
    else if (text[at] === '[') depth++;
    else if (text[at] === ']' && --depth === 0) return at;
  }
  return undefined;
}

function splitAtBareCommas(text: string): string[] {
  const pieces: string[] = [];
  let start = 0;
  let isProtected = false;
  for (let at = 0; at < text.length; at++) {
    if (isDoubledBracket(text, at)) at++;
    else if (text[at] === '[' || text[at] === ']') isProtected = text[at] === '[';
    else if (text[at] === ',' && !isProtected) {
      pieces.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...pieces, text.slice(start)];
}

function unbracket(piece: string): string {
  const inner = piece.startsWith('[') && piece.endsWith(']') ? piece.slice(1, -1) : piece;
  return inner.replaceAll('[[', '[').replaceAll(']]', ']');
}

/** `inner` is what stands between a field's brackets. */
export function splitField(inner: string): FieldText {
  const comma = inner.indexOf(',');
  const pieces = comma < 0 ? [] : splitAtBareCommas(inner.slice(comma + 1));
  return {
    typed: `[${inner}]`,
    name: (comma < 0 ? inner : inner.slice(0, comma)).trim(),
    args: pieces
      .map((piece) => piece.trim())
      .filter((piece) => piece !== '')
      .map(unbracket),
  };
}

export function scanPattern(text: string): ScannedPattern {
  const parts: (string | FieldText)[] = [];
  let literal = '';
  for (let at = 0; at < text.length; at++) {
    if (isDoubledBracket(text, at)) literal += text[at++];
    else if (text[at] !== '[') literal += text[at];
    else {
      const end = closingBracket(text, at);
      if (end === undefined) return { parts: [...parts, literal + text.slice(at)], unclosed: text.slice(at) };
      if (literal !== '') parts.push(literal);
      parts.push(splitField(text.slice(at + 1, end)));
      literal = '';
      at = end;
    }
  }
  return { parts: literal === '' ? parts : [...parts, literal] };
}
