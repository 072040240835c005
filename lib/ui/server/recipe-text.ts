import { isDeepStrictEqual as isEqual } from 'node:util';
import { Document, isAlias, isMap, isNode, isScalar, isSeq, Lexer, parseDocument, visit } from 'yaml';
import { isRecord, type PlainOptions } from '../../options/check.js';
import { EXPORT_OPTIONS, RECIPE_VERSION } from '../../recipe/options.js';
import type { Draft } from '../protocol.js';
import { relativeTo, settled } from './drafts.js';

// Saving changes a recipe's text as little as it can: what still means the same stays as its author wrote it.

/** The page shows each export whole. This puts back at the top what the file said there for all of them. */
function inShapeOf(was: Draft, now: Draft): Draft {
  const { exports = [], ...general } = now;
  const [first = {}] = exports;
  const wasFlat = !was.exports && Object.keys(was).length > 0;
  if (wasFlat && exports.length === 1 && Object.keys(first).every((key) => key in EXPORT_OPTIONS))
    return { ...general, ...first };
  if (exports.length === 0) return now;

  const shared: PlainOptions = {};
  for (const key of Object.keys(was)) {
    if (!(key in EXPORT_OPTIONS) || key in general || !exports.every((own) => key in own)) continue;
    const stands = exports.some((own) => isEqual(own[key], was[key])) || was.exports?.every((own) => key in own);
    shared[key] = stands ? was[key] : first[key];
  }
  const ownOf = (own: Draft, index: number): Draft =>
    Object.fromEntries(
      Object.entries(own).filter(
        ([key, value]) => !isEqual(value, shared[key]) || was.exports?.[index]?.[key] !== undefined,
      ),
    );
  return { ...general, ...shared, exports: exports.map(ownOf) };
}

/** For each entry of `now`, the index of the entry of `was` that it has come from, if any. */
function originsOf(was: readonly unknown[], now: readonly unknown[]): (number | undefined)[] {
  const likeness = (a: unknown, b: unknown): number => {
    if (isEqual(a, b)) return Number.POSITIVE_INFINITY;
    if (!isRecord(a) || !isRecord(b)) return was.length === now.length ? 1 : 0;
    return a.type === b.type ? 1 + Object.keys(a).filter((key) => isEqual(a[key], b[key])).length : 0;
  };
  const origins = now.map((each, index): number | undefined => (isEqual(each, was[index]) ? index : undefined));
  const unused = new Set([...was.keys()].filter((index) => origins[index] === undefined));
  for (const least of [Number.POSITIVE_INFINITY, 1]) {
    for (const [index, each] of now.entries()) {
      if (origins[index] !== undefined) continue;
      let best = { origin: -1, score: 0 };
      for (const origin of unused) {
        const score = likeness(was[origin], each);
        if (score > best.score) best = { origin, score };
        if (score === Number.POSITIVE_INFINITY) break;
      }
      if (best.score < least) continue;
      origins[index] = best.origin;
      unused.delete(best.origin);
    }
  }
  return origins;
}

/** `node`, which means `was`, changed to mean `now`. */
function merged(document: Document, node: unknown, was: unknown, now: unknown): unknown {
  if (isNode(node) && isEqual(was, now)) return node;
  if (isMap(node) && isRecord(was) && isRecord(now)) {
    for (const key of Object.keys(was)) if (!(key in now)) node.delete(key);
    for (const [key, value] of Object.entries(now))
      node.set(key, merged(document, node.get(key, true), was[key], value));
    return node;
  }
  if (isSeq(node) && Array.isArray(was) && Array.isArray(now)) {
    // A comment above the first entry is parsed as the list's own, but it is about that entry.
    const [first] = node.items;
    if (node.commentBefore && isNode(first) && !node.flow)
      [first.commentBefore, node.commentBefore] = [node.commentBefore, null];
    const { items } = node;
    node.items = originsOf(was, now).map((origin = -1, index) =>
      merged(document, items[origin], was[origin], now[index]),
    );
    return node;
  }
  const fresh = document.createNode(now);
  if (!isNode(node)) return fresh;
  if (isScalar(node) && isScalar(fresh) && typeof node.value === 'string' && typeof now === 'string' && node.type)
    fresh.type = node.type;
  const { comment, commentBefore, spaceBefore } = node;
  return Object.assign(fresh, { comment, commentBefore, spaceBefore });
}

function withoutAliases(document: Document): Document {
  visit(document, {
    Alias: (_, alias) => {
      const copy = alias.resolve(document)?.clone();
      return isAlias(copy) || !isNode(copy)
        ? undefined
        : Object.assign(copy, { anchor: undefined, comment: alias.comment });
    },
  });
  return document;
}

/** The library pads `[ lists ]` and `{ maps }` alike, where most people pad only the maps. */
function withoutListPadding(text: string): string {
  const tokens = [...new Lexer().lex(text)].filter((token) => !['\x02', '\x18', '\x1f'].includes(token));
  return tokens.filter((token, i) => token !== ' ' || (tokens[i - 1] !== '[' && tokens[i + 1] !== ']')).join('');
}

function textOf(document: Document, source: string, isJson: boolean): string {
  if (isJson) return `${JSON.stringify(document.toJS(), undefined, /^[ \t]+/m.exec(source)?.[0] ?? 2)}\n`;
  const indentSeq = !/^- /m.test(source);
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: !/\{\w/.test(source), indentSeq });
  return source.includes('[ ') ? text : withoutListPadding(text);
}

/** The text for a recipe file in `folder`. `source` is that of the file it was opened from, if any. */
export function recipeText(draft: Draft, source: string, folder: string, isJson: boolean): string {
  const meaningOf = (written: Draft, start: string): Draft => relativeTo(settled(written, start), folder);
  const { inputs, version = RECIPE_VERSION, $schema: _, ...rest } = meaningOf(draft, process.cwd());
  const content = { ...(inputs?.length && { inputs }), ...rest };
  const fresh = (): string => textOf(new Document({ version, ...content }), '', isJson);
  if (!isRecord(parseDocument(source).toJS())) return fresh();

  // An edit of what an alias stands for, or its removal, would change the alias too.
  for (const document of [parseDocument(source), withoutAliases(parseDocument(source))]) {
    const was = meaningOf(document.toJS(), folder);
    const kept = Object.entries(was).filter(([key]) => key === 'version' || key === '$schema');
    const now = { ...Object.fromEntries(kept), ...inShapeOf(was, content) };
    if (isEqual(was, now) && (isJson ? isJsonText(source) : true)) return source;
    merged(document, document.contents, was, now);
    try {
      const text = textOf(document, source, isJson);
      if (isEqual(meaningOf(parseDocument(text).toJS(), folder), now)) return text;
    } catch {
      // An alias has lost its anchor.
    }
  }
  return fresh();
}

function isJsonText(text: string): boolean {
  try {
    return isRecord(JSON.parse(text));
  } catch {
    return false;
  }
}
