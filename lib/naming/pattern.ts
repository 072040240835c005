import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { nearest } from '../errors/suggest.js';
import type { Mode } from '../options/mode.js';
import {
  type Field,
  type FieldNeed,
  fieldSyntax,
  fields,
  ItemError,
  isNumberName,
  NUMBER_FIELD,
  type RenderContext,
} from './field.js';
import './fields/index.js';
import type { CounterSetup, NumberChooser } from './fields/number.js';
import { type FieldText, scanPattern, splitField } from './grammar.js';
import type { NamedFolder, NameSubject } from './subject.js';

export type { FieldNeed } from './field.js';

type Warn = (message: string) => void;

/** One number field of a pattern. */
export interface Counter extends Pick<PatternSettings, 'extension' | 'outputFolder'> {
  /** The whole pattern. */
  readonly text: string;
  /** Set by whoever wants other numbers than those of the batch's order. */
  choose?: NumberChooser;
}

export interface PatternSettings {
  readonly mode: Mode;
  /** The main output extension, without a dot. */
  readonly extension: string;
  readonly outputFolder: string;
  /** Adds the fields that choose an overlay. */
  readonly overlay?: boolean | undefined;
  /** It gives a name, and no free text. */
  readonly isName?: boolean | undefined;
  /** Hears of each column of the recipe's table that a field reads. */
  readonly useColumn?: ((heading: string) => void) | undefined;
  /** The matching items directly in a folder, at the top level (`undefined`) or anywhere. Read while rendering. */
  readonly countItems?: ((folder: NamedFolder | undefined | 'all') => number) | undefined;
  /** Called once for each field that stays as typed. */
  readonly warn?: Warn | undefined;
  readonly onCounter?: ((counter: Counter) => void) | undefined;
  readonly now?: (() => Date) | undefined;
}

/** Holds its own counters, so each call of `render` uses up a number. */
export interface Pattern {
  /**
   * Throws only `timeout` or an `ItemError`. `extension` overrides the output extension for this item. `warn` takes what concerns this item alone,
   * such as a missing capture date; without it, the settings' `warn` hears of each such matter once.
   */
  render(subject: NameSubject, extension?: string, warn?: Warn): string;
  /** Whether rendering calls `countItems`. */
  readonly needsCount: boolean;
  readonly needs: ReadonlySet<FieldNeed>;
}

type Renderer = (subject: NameSubject, context: RenderContext) => string;

/** Bounds the memory and the noise of a plug-in whose warnings all differ. */
const MOST_WARNINGS = 100;

function unusable(reason: string): PixmillError {
  return new PixmillError('invalid-argument', reason);
}

function checkedArguments(field: Field, given: readonly string[]): string[] {
  const declared = field.arguments ?? [];
  const missing = declared.slice(given.length);
  const lacking = missing.find(({ required }) => required);
  if (lacking) throw unusable(`its ${lacking.name} is missing; write ${fieldSyntax(field)}`);
  if (given.length > declared.length && !declared.at(-1)?.repeats) {
    throw unusable(
      `it has too many arguments; write ${fieldSyntax(field)}, with brackets around any that holds a comma`,
    );
  }
  const args = [...given];
  for (const [index, argument] of missing.entries()) {
    if (argument.default !== undefined) args[given.length + index] = argument.default;
  }
  return args;
}

class CompiledPattern implements Pattern {
  needsCount = false;
  readonly needs = new Set<FieldNeed>();
  readonly #settings: PatternSettings;
  readonly #parts: readonly Renderer[];
  readonly #warned = new Set<string>();
  readonly #text: string;

  constructor(text: string, settings: PatternSettings) {
    this.#text = text;
    this.#settings = settings;
    const { parts, unclosed } = scanPattern(text);
    this.#parts = parts.map((part) => (typeof part === 'string' ? () => part : this.#fieldOrLiteral(part)));
    if (unclosed !== undefined) {
      const wayOut = unclosed.endsWith(']]')
        ? 'put a space before the last "]"'
        : 'add "]", or write "[[" for a bracket';
      this.#warnLiteral(unclosed, `it is never closed; ${wayOut}`);
    }
  }

  render(subject: NameSubject, extension = this.#settings.extension, warn = this.#warnOnce): string {
    const context = { extension, warn };
    let name = '';
    for (const part of this.#parts) name += part(subject, context);
    return name;
  }

  readonly #warnOnce: Warn = (message) => {
    if (this.#warned.has(message) || this.#warned.size >= MOST_WARNINGS) return;
    this.#warned.add(message);
    this.#settings.warn?.(message);
  };

  #warnLiteral(typed: string, reason: string): void {
    this.#warnOnce(`${typed} stays in the name as typed: ${reason}`);
  }

  #fieldOrLiteral(text: FieldText): Renderer {
    let hasFailed = false;
    const literal = (error: unknown): string => {
      if (!hasFailed) this.#warnLiteral(text.typed, asPixmillError(error).message);
      hasFailed = true;
      return text.typed;
    };
    try {
      const render = this.#prepare(text);
      return (subject, context) => {
        try {
          return render(subject, context);
        } catch (error) {
          if (error instanceof ItemError || (error instanceof PixmillError && error.code === 'timeout')) throw error;
          return literal(error);
        }
      };
    } catch (error) {
      literal(error);
      return () => text.typed;
    }
  }

  #prepare({ typed, name, args: given }: FieldText): Renderer {
    const field = this.#find(name);
    const args = checkedArguments(field, given);
    const { mode, outputFolder, isName = false, useColumn = () => {}, now = () => new Date() } = this.#settings;
    const prepared = field.prepare
      ? field.prepare(args, {
          name,
          mode,
          outputFolder,
          isName,
          now,
          useColumn,
          warn: (message) => this.#warnOnce(`${typed}: ${message}`),
          itemCounter: () => this.#itemCounter(),
          field: (inner) => this.#prepare(splitField(inner)),
          ...(isNumberName(name) && this.#counterSetup()),
        })
      : args;
    for (const need of field.needs ?? []) this.needs.add(need);
    return (subject, context) => {
      const value = field.render(subject, prepared, context);
      if (typeof value === 'string') return value;
      if (typeof value === 'number') return String(value);
      throw unusable('its render function must return text or a number, and cannot be async');
    };
  }

  #counterSetup(): Pick<CounterSetup, 'choose'> {
    const { extension, outputFolder, onCounter } = this.#settings;
    const counter: Counter = { text: this.#text, extension, outputFolder };
    onCounter?.(counter);
    return { choose: (file, scope, proposed) => counter.choose?.(file, scope, proposed) ?? proposed };
  }

  #itemCounter(): NonNullable<PatternSettings['countItems']> {
    this.needsCount = true;
    // A single image, as in `transform`, is a batch of one.
    return (folder) => this.#settings.countItems?.(folder) ?? 1;
  }

  #find(name: string): Field {
    const field = fields.find(isNumberName(name) ? NUMBER_FIELD : name);
    const reason = field && this.#whyUnavailable(field);
    if (reason !== undefined) throw unusable(reason);
    if (field) return field;
    const available = fields.all().filter((candidate) => this.#whyUnavailable(candidate) === undefined);
    const meant = nearest(
      name,
      available.map((candidate) => candidate.name),
    );
    const wayOut = meant ? `did you mean "${meant}"?` : '"pixmill fields" lists them, and "[[" writes a bracket';
    throw unusable(`there is no field "${name}"; ${wayOut}`);
  }

  #whyUnavailable({ name, modes, overlayOnly }: Field): string | undefined {
    if (modes && !modes.includes(this.#settings.mode)) return `"${name}" is a field only in ${modes.join(' and ')}`;
    if (overlayOnly && !this.#settings.overlay) return `"${name}" is a field only in patterns that choose an overlay`;
    return undefined;
  }
}

/** Parses a name pattern. It never fails: what makes no sense as a field stays as typed, with a warning. */
export function compilePattern(text: string, settings: PatternSettings): Pattern {
  return new CompiledPattern(text, settings);
}
