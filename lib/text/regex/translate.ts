import { type CaseRule, categoryMembers, characterSource, classSource, readClass } from './classes.js';
import { Cursor } from './cursor.js';
import { GROUP_NUMBER, OCTAL, readEscapedCharacter } from './escapes.js';

/** Python's one-letter flags. */
type Flags = ReadonlySet<string>;

/** JavaScript source, and how many characters it can match. */
interface Piece {
  readonly source: string;
  readonly least: number;
  readonly most: number;
  readonly isAnchor?: true;
}

interface Group {
  /** Every group gets a name, because helper groups disturb the numbers. Python's names cannot hold a `$`. */
  readonly name: string;
  /** Set once the group is closed. */
  body?: Piece;
}

/** Starts the names of the groups that the translation adds. */
export const HELPER_PREFIX = '$$';

const MOST_DEPTH = 200;
const MOST_REPEATS = 2 ** 32 - 2;
const IDENTIFIER = /^[\p{XID_Start}_]\p{XID_Continue}*$/u;
const QUANTIFIER = /[*+?]|\{(?:(\d+)|(\d*),(\d*))\}/y;
const VERBOSE_FILLER = /[\t-\r ]|#(?:\\.|[^\n\\])*/sy;
const COMMENT = /\(\?#(?:\\.|[^\\)])*\)/sy;

/** V8 also tries between the halves of a surrogate pair, where no class matches and so any negative assertion holds. */
const BETWEEN_CHARACTERS = '(?=[^\\n]|\\n|$)';

const oneCharacter = (source: string): Piece => ({ source, least: 1, most: 1 });
const anchor = (source: string): Piece => ({ source, least: 0, most: 0, isAnchor: true });
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

function either(source: string, branches: readonly Piece[]): Piece {
  const least = branches.reduce((value, branch) => Math.min(value, branch.least), Infinity);
  return { source, least, most: branches.reduce((value, branch) => Math.max(value, branch.most), 0) };
}

function wordBoundary(isBoundary: boolean, ascii: boolean): Piece {
  const word = categoryMembers('w', ascii);
  const [wordAhead, otherAhead] = [`(?=[${word}])`, `(?=[^${word}]|$)`];
  const [afterWord, afterOther] = isBoundary ? [otherAhead, wordAhead] : [wordAhead, otherAhead];
  return anchor(`(?:(?<=[${word}])${afterWord}|(?<=^|[^${word}])${afterOther})`);
}

class Translator {
  /** Set when JavaScript's `i` flag cannot stand for the expression's own rules of case. */
  hasMixedCase = false;
  readonly #cursor: Cursor;
  readonly #listsCases: boolean;
  readonly #groups: Group[] = [];
  #flags: Flags;
  #helpers = 0;
  #depth = 0;
  /** Inside a lookbehind: how many groups came before it. */
  #groupsBeforeLookbehind: number | undefined;

  constructor(source: string, flags: Flags, listsCases: boolean) {
    this.#cursor = new Cursor(source, 'regular expression');
    this.#flags = flags;
    this.#listsCases = listsCases;
  }

  translate(): RegExp {
    for (;;) {
      this.#skipFiller();
      const letters = this.#cursor.take(/\(\?([aimsux]+)\)/y)?.[1];
      if (letters === undefined) break;
      this.#flags = new Set([...this.#flags, ...letters]);
    }
    if (this.#flags.has('a') && this.#flags.has('u'))
      this.#cursor.fail('the flags ascii and unicode exclude each other');
    if (this.#flags.has('a') && this.#flags.has('i')) this.hasMixedCase = true;
    const body = this.#alternatives();
    const source = body.least === 0 ? `${BETWEEN_CHARACTERS}(?:${body.source})` : body.source;
    if (this.#cursor.peek() !== '') this.#cursor.fail('a ")" closes nothing; write \\) for a parenthesis');
    try {
      const regex = new RegExp(source, this.#caseRule() === 'flag' ? 'iu' : 'u');
      // V8 finds an expression too large only when it first runs.
      regex.test('');
      return regex;
    } catch {
      return this.#cursor.fail('it is too large');
    }
  }

  #caseRule(): CaseRule {
    if (!this.#flags.has('i')) return 'exact';
    if (!this.#listsCases) return 'flag';
    return this.#flags.has('a') ? 'ascii' : 'unicode';
  }

  #skipFiller(): void {
    while (this.#cursor.take(COMMENT) || (this.#flags.has('x') && this.#cursor.take(VERBOSE_FILLER)));
  }

  #branches(): Piece[] {
    const branches = [this.#sequence()];
    while (this.#cursor.skip('|')) branches.push(this.#sequence());
    return branches;
  }

  #alternatives(): Piece {
    const branches = this.#branches();
    return either(branches.map(({ source }) => source).join('|'), branches);
  }

  #sequence(): Piece {
    let [source, least, most] = ['', 0, 0];
    for (this.#skipFiller(); !/^[|)]?$/.test(this.#cursor.peek()); this.#skipFiller()) {
      const piece = this.#repeated(this.#atom());
      source += piece.source;
      least += piece.least;
      most += piece.most;
    }
    return { source, least, most };
  }

  #repeated(atom: Piece): Piece {
    this.#skipFiller();
    const quantifier = atom.isAnchor ? undefined : this.#cursor.take(QUANTIFIER);
    if (!quantifier) return atom;
    const [sign, exactly, from = exactly, to = exactly] = quantifier;
    const least = sign === '+' ? 1 : Number(from ?? 0);
    const most = sign === '?' ? 1 : Number(to || Infinity);
    if (least > most) this.#cursor.fail(`in ${sign} the least count is above the most`);
    if (Math.max(least, Number(to ?? 0)) > MOST_REPEATS) this.#cursor.fail(`the count in ${sign} is too large`);
    const source = `(?:${atom.source}){${least},${most === Infinity ? '' : most}}`;
    const piece = { source, least: times(atom.least, least), most: times(atom.most, most) };
    if (this.#cursor.skip('?')) return { ...piece, source: `${source}?` };
    return this.#cursor.skip('+') ? this.#atomic(piece) : piece;
  }

  /** A lookahead never gives back what it matched. In a lookbehind all lengths are fixed, so there is nothing to give. */
  #atomic(piece: Piece): Piece {
    if (this.#groupsBeforeLookbehind !== undefined) return piece;
    const name = HELPER_PREFIX + this.#helpers++;
    return { ...piece, source: `(?=(?<${name}>${piece.source}))\\k<${name}>` };
  }

  #atom(): Piece {
    const stray = this.#cursor.take(QUANTIFIER)?.[0];
    if (stray) this.#cursor.fail(`"${stray}" has nothing to repeat; write .* for any text, or \\${stray} for itself`);
    const character = this.#cursor.next();
    switch (character) {
      case '.':
        return oneCharacter(this.#flags.has('s') ? '[^]' : '[^\\n]');
      case '^':
        return anchor(this.#flags.has('m') ? '(?<=^|\\n)' : '^');
      case '$':
        return anchor(this.#flags.has('m') ? '(?=\\n|$)' : '(?=\\n?$)');
      case '[':
        return oneCharacter(classSource(readClass(this.#cursor, this.#flags.has('a')), this.#caseRule()));
      case '(':
        return this.#cursor.skip('?') ? this.#extension() : this.#capture(`$${this.#groups.length + 1}`);
      case '\\':
        return this.#escape();
      default:
        return oneCharacter(characterSource(character, this.#caseRule()));
    }
  }

  #escape(): Piece {
    const cursor = this.#cursor;
    const ascii = this.#flags.has('a');
    if (cursor.skip('A')) return anchor('^');
    if (cursor.skip('Z') || cursor.skip('z')) return anchor('$');
    if (cursor.skip('b')) return wordBoundary(true, ascii);
    if (cursor.skip('B')) return wordBoundary(false, ascii);
    const category = cursor.take(/[dswDSW]/y)?.[0];
    if (category) return oneCharacter(`[${/[DSW]/.test(category) ? '^' : ''}${categoryMembers(category, ascii)}]`);
    const number = cursor.take(new RegExp(`(?!${OCTAL.source})${GROUP_NUMBER.source}`, 'y'))?.[0];
    if (number) return this.#backreference(number);
    return oneCharacter(characterSource(readEscapedCharacter(cursor, OCTAL), this.#caseRule()));
  }

  /** Reads what is inside a pair of parentheses, and the closing one. */
  #inside<Result>(read: () => Result): Result {
    if (++this.#depth > MOST_DEPTH) this.#cursor.fail(`it nests more than ${MOST_DEPTH} groups`);
    const result = read();
    if (!this.#cursor.skip(')')) this.#cursor.fail('a "(" is never closed; write \\( for a parenthesis');
    this.#depth--;
    return result;
  }

  #body(opening: string): Piece {
    const body = this.#inside(() => this.#alternatives());
    return { ...body, source: `${opening}${body.source})` };
  }

  #capture(name: string): Piece {
    const group: Group = { name };
    this.#groups.push(group);
    group.body = this.#body(`(?<${name}>`);
    return group.body;
  }

  /** Reads from after `(?`. */
  #extension(): Piece {
    const cursor = this.#cursor;
    if (cursor.skip('P<')) return this.#namedCapture(cursor.until('>', "a group's name"));
    if (cursor.skip('P=')) return this.#backreference(this.#identifier(cursor.until(')', "a group's name")));
    if (cursor.skip('>')) return this.#atomic(this.#body('(?:'));
    if (cursor.skip('(')) return this.#conditional(cursor.until(')', 'a condition'));
    const look = cursor.take(/<?[=!]/y)?.[0];
    if (look?.startsWith('<')) return this.#lookbehind(look);
    if (look) return this.#lookahead(look);
    const scoped = cursor.take(/([aimsux]*)(?:-([imsx]+))?:/y);
    if (scoped) return this.#withFlags(scoped[1] ?? '', scoped[2] ?? '');
    if (cursor.take(/[aimsux]+\)/y)) cursor.fail('flags such as (?i) must come first; write (?i:...) for a part');
    if (cursor.skip('<')) cursor.fail("Python's syntax for a named group is (?P<name>...)");
    return cursor.fail(`"(?${cursor.peek()}" starts no complete group of any kind`);
  }

  #identifier(name: string): string {
    return IDENTIFIER.test(name) ? name : this.#cursor.fail(`"${name}" cannot name a group; use letters, digits and _`);
  }

  #namedCapture(name: string): Piece {
    if (this.#groups.some((group) => group.name === name)) this.#cursor.fail(`two groups are named "${name}"`);
    return this.#capture(this.#identifier(name));
  }

  #lookahead(kind: string): Piece {
    return { source: this.#body(`(?${kind}`).source, least: 0, most: 0 };
  }

  #lookbehind(kind: string): Piece {
    const outer = this.#groupsBeforeLookbehind;
    this.#groupsBeforeLookbehind ??= this.#groups.length;
    const { source, least, most } = this.#body(`(?${kind}`);
    this.#groupsBeforeLookbehind = outer;
    if (least !== most) this.#cursor.fail('a lookbehind must match a fixed number of characters');
    return { source, least: 0, most: 0 };
  }

  #withFlags(added: string, removed: string): Piece {
    if ((added.includes('a') && added.includes('u')) || [...added].some((letter) => removed.includes(letter))) {
      this.#cursor.fail('the flags of a group contradict each other');
    }
    const outer = this.#flags;
    const dropped = removed + (added.includes('u') ? 'a' : '');
    this.#flags = new Set([...outer, ...added].filter((letter) => !dropped.includes(letter)));
    if (outer.has('i') !== this.#flags.has('i') || (outer.has('i') && this.#flags.has('a'))) this.hasMixedCase = true;
    const body = this.#body('(?:');
    this.#flags = outer;
    return body;
  }

  #closedGroup(reference: string): Required<Group> {
    const index = /^\d+$/.test(reference)
      ? Number(reference) - 1
      : this.#groups.findIndex(({ name }) => name === reference);
    const { name, body } = this.#groups[index] ?? {};
    if (!name || !body) this.#cursor.fail(`group ${reference} is used before it is complete, or does not exist`);
    if (index >= (this.#groupsBeforeLookbehind ?? Infinity)) this.#cursor.fail('a lookbehind cannot use its own group');
    return { name, body };
  }

  /** JavaScript reads a group that took no part as empty; a group that cannot be empty is given away by that. */
  static #tookPart(name: string): string {
    return `[^]*$(?!\\k<${name}>)`;
  }

  #backreference(reference: string): Piece {
    const { name, body } = this.#closedGroup(reference);
    if (this.#listsCases && this.#flags.has('i')) {
      this.#cursor.fail('a group reference can ignore case only if the whole expression does, without the ascii flag');
    }
    const guard = body.least > 0 ? `(?=${Translator.#tookPart(name)})` : '';
    return { ...body, source: `${guard}\\k<${name}>` };
  }

  #conditional(reference: string): Piece {
    const { name, body } = this.#closedGroup(reference);
    if (body.least === 0) this.#cursor.fail('a condition on a group that can be empty is not supported');
    const [yes = anchor(''), no = anchor(''), extra] = this.#inside(() => this.#branches());
    if (extra) this.#cursor.fail('a condition takes at most two branches');
    const condition = Translator.#tookPart(name);
    return either(`(?:(?=${condition})${yes.source}|(?!${condition})${no.source})`, [yes, no]);
  }
}

export function translateRegex(source: string, flags: Flags): RegExp {
  const translator = new Translator(source, flags, false);
  const regex = translator.translate();
  return translator.hasMixedCase ? new Translator(source, flags, true).translate() : regex;
}
