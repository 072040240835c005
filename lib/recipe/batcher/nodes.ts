import { PixmillError } from '../../errors/pixmill-error.js';
import { isRecord, type PlainOptions } from '../../options/check.js';

export function noEquivalent(what: string): PixmillError {
  return new PixmillError('invalid-recipe', `${what} has no equivalent in pixmill; disable or change it in Batcher`);
}

/** A group of a settings file. What is absent reads as the default that the caller gives. */
export class Group {
  readonly #nodes: readonly PlainOptions[];

  constructor(nodes: unknown) {
    this.#nodes = Array.isArray(nodes) ? nodes.filter(isRecord) : [];
  }

  node(name: string): PlainOptions | undefined {
    return this.#nodes.find((node) => node.name === name);
  }

  has(name: string): boolean {
    return this.node(name) !== undefined;
  }

  names(): string[] {
    return this.#nodes.map((node) => String(node.name));
  }

  /** The first of these groups that is there, since some changed their names between versions. */
  group(...names: string[]): Group {
    return new Group(names.map((name) => this.node(name)).find(Boolean)?.settings);
  }

  groups(): Group[] {
    return this.#nodes.filter((node) => 'settings' in node).map((node) => new Group(node.settings));
  }

  value(name: string): unknown {
    return this.node(name)?.value ?? undefined;
  }

  get<Value extends string | number | boolean>(name: string, fallback: Value): Widened<Value> {
    const value = this.value(name) ?? fallback;
    if (typeof value === typeof fallback) return value as Widened<Value>;
    throw new PixmillError(
      'invalid-recipe',
      `${name} should be a ${typeof fallback}, not ${JSON.stringify(value)}; save the settings again`,
    );
  }
}

type Widened<Value> = Value extends string ? string : Value extends number ? number : boolean;
