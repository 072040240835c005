import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';

/** The declarations of one kind, built in and from plug-ins alike. */
export class Registry<Declaration extends { readonly name: string; readonly summary: string }> {
  readonly #declarations = new Map<string, Declaration>();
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
    return this.#declarations.get(name);
  }

  all(): Declaration[] {
    return [...this.#declarations.values()];
  }

  /** The message for a name that `find` does not know. */
  describeUnknown(name: string): string {
    const wayOut = suggest(name, [...this.#declarations.keys()], `"pixmill ${this.#kind}s" lists them all`);
    return `unknown ${this.#kind} "${name}"; ${wayOut}`;
  }
}
