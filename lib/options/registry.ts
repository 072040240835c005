import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';

const prefixOf = (name: string): string => name.slice(0, name.indexOf(':') + 1);

/** Declarations whose names share a prefix, and that are made only when they are asked for. */
export interface Family<Declaration> {
  find(name: string): Declaration | undefined;
  list(): { readonly name: string; readonly summary: string }[];
  /** Why there is none of this name, or the way out. `defined` are the names with the prefix that need no family. */
  explain(name: string, defined: readonly string[]): string;
}

/** The declarations of one kind, built in and from plug-ins alike. */
export class Registry<Declaration extends { readonly name: string; readonly summary: string }> {
  readonly #declarations = new Map<string, Declaration>();
  readonly #families = new Map<string, Family<Declaration>>();
  readonly #found = new Map<string, Declaration | undefined>();
  readonly #kind: string;

  /** `kind` is the singular of the command that lists them, such as "procedure". */
  constructor(kind: string) {
    this.#kind = kind;
  }

  /** `behaviour` names the function that this kind of declaration must have. */
  add(declaration: Declaration, behaviour?: keyof Declaration & string): void {
    const { name, summary } = declaration;
    if (typeof name !== 'string' || name === '' || typeof summary !== 'string') {
      throw new PixmillError('invalid-argument', `a ${this.#kind} needs a name and a summary`);
    }
    if (behaviour !== undefined && typeof declaration[behaviour] !== 'function') {
      throw new PixmillError('invalid-argument', `the ${this.#kind} "${name}" needs a function named ${behaviour}`);
    }
    if (this.#declarations.has(name)) {
      throw new PixmillError('invalid-argument', `the ${this.#kind} "${name}" is defined already; choose another name`);
    }
    this.#declarations.set(name, declaration);
  }

  find(name: string): Declaration | undefined {
    const defined = this.#declarations.get(name);
    const family = this.#families.get(prefixOf(name));
    if (defined || !family) return defined;
    if (!this.#found.has(name)) this.#found.set(name, family.find(name));
    return this.#found.get(name);
  }

  /** `prefix` ends with a colon. */
  addFamily(prefix: string, family: Family<Declaration>): void {
    this.#families.set(prefix, family);
  }

  /** What the families offer beyond `all`. This may start other programs. */
  listFamilies(): ReturnType<Family<Declaration>['list']> {
    return [...this.#families.values()]
      .flatMap((family) => family.list())
      .filter(({ name }) => !this.#declarations.has(name));
  }

  all(): Declaration[] {
    return [...this.#declarations.values()];
  }

  /** The message for a name that `find` does not know. */
  describeUnknown(name: string): string {
    const prefix = prefixOf(name);
    const names = [...this.#declarations.keys()].filter((each) => prefixOf(each) === prefix);
    const wayOut =
      this.#families.get(prefix)?.explain(name, names) ??
      suggest(name, names, `"pixmill ${this.#kind}s" lists them all`);
    return `unknown ${this.#kind} "${name}"; ${wayOut}`;
  }
}
