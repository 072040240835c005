import type { Name } from './subject.js';

const COMPOUND_EXTENSION = /\.(?:xcf\.(?:gz|bz2|xz)|hgt\.zip)$/i;

/** What follows the last dot, or a compound such as `xcf.gz`; empty if there is nothing. */
export function extensionOf(full: string): string {
  const dot = COMPOUND_EXTENSION.exec(full)?.index ?? full.lastIndexOf('.');
  return dot < 0 ? '' : full.slice(dot + 1);
}

export function nameOf(full: string): Name {
  const { length } = extensionOf(full);
  return { full, stem: length === 0 ? full : full.slice(0, -length - 1) };
}
