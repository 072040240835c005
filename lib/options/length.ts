const UNITS_PER_INCH = { in: 1, cm: 2.54, mm: 25.4, pt: 72, pc: 6 } as const;
const OBJECTS = ['image', 'layer', 'background', 'foreground'] as const;
const PROPERTIES = ['width', 'height', 'x', 'y'] as const;

export interface Length {
  readonly value: number;
  readonly unit: 'px' | '%' | keyof typeof UNITS_PER_INCH;
  /** What a percentage is a share of, when it is not the thing being measured. */
  readonly of?: { readonly object: (typeof OBJECTS)[number]; readonly property: (typeof PROPERTIES)[number] };
}

export interface LengthScope {
  /** What a plain percentage is a share of. */
  readonly whole: number;
  /** Pixels per inch. */
  readonly density: number;
  readonly lookUp: (reference: NonNullable<Length['of']>) => number;
}

const SYNTAX = new RegExp(
  `^([+-]?(?:\\d+\\.?\\d*|\\.\\d+))\\s*(?:(px|in|cm|mm|pt|pc)|(%)(?:\\s*(${OBJECTS.join('|')})\\.(${PROPERTIES.join('|')}))?)?$`,
);

export function parseLength(written: unknown): Length | undefined {
  if (typeof written === 'number') return Number.isFinite(written) ? { value: written, unit: 'px' } : undefined;
  const match = typeof written === 'string' ? SYNTAX.exec(written.trim().toLowerCase()) : null;
  if (!match) return undefined;
  const [, value, unit, percent, object, property] = match;
  return { value: Number(value), unit: unit ?? percent ?? 'px', ...(object && { of: { object, property } }) } as Length;
}

/** Rounds halves to the even neighbour, as Batcher does. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return (rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) + 0;
}

export function toPixels({ value, unit, of }: Length, scope: LengthScope): number {
  if (unit === 'px') return roundHalfEven(value);
  if (unit === '%') return roundHalfEven((value * (of ? scope.lookUp(of) : scope.whole)) / 100);
  return roundHalfEven((value * scope.density) / UNITS_PER_INCH[unit]);
}
