const PRINTABLE_ASCII = /^[ -~]*$/;

/** Equal for any two names that macOS or Windows would take for one file. */
export function foldName(name: string): string {
  if (PRINTABLE_ASCII.test(name)) return name.toLowerCase();
  // Lower case first, so that ẞ reaches "ss" by way of ß.
  return name.normalize('NFD').toLowerCase().toUpperCase().toLowerCase().normalize('NFC');
}

export interface Claim {
  /** With its extension. */
  readonly name: string;
  /** The name was changed because an earlier claim had asked for it or been given it; not just because of `isFree`. */
  readonly conflict: boolean;
}

/**
 * For each folded name, the suffix at which the search for a free variant resumes, which keeps collisions linear.
 * It is negative while the name itself has been asked for but not handed out.
 */
type Suffixes = Map<string, number>;

const alwaysFree = (): boolean => true;

/** Hands out the names of one run. Files and folders share the names of the folder that holds them. */
export class UniqueNames {
  readonly #folders = new Map<string, Suffixes>();
  #last: { readonly folder: string; readonly suffixes: Suffixes } | undefined;

  /** `extension` is empty for a folder. `isFree` can rule out more names, such as those on disk. */
  claim(folder: string, stem: string, extension: string, isFree: (name: string) => boolean = alwaysFree): Claim {
    const suffixes = this.#suffixesIn(folder);
    const take = (name: string, key: string): boolean => {
      const next = suffixes.get(key) ?? -1;
      if (next > 0 || !isFree(name)) return false;
      suffixes.set(key, -next);
      return true;
    };

    const ending = extension === '' ? '' : `.${extension}`;
    const wanted = stem + ending;
    const key = foldName(wanted);
    if (take(wanted, key)) return { name: wanted, conflict: false };

    const next = suffixes.get(key) ?? -1;
    const conflict = suffixes.has(key);
    for (let suffix = Math.abs(next); ; suffix++) {
      const name = `${stem} (${suffix})${ending}`;
      if (take(name, foldName(name))) {
        suffixes.set(key, Math.sign(next) * (suffix + 1));
        return { name, conflict };
      }
    }
  }

  #suffixesIn(folder: string): Suffixes {
    if (this.#last?.folder !== folder) {
      const key = foldName(folder);
      const suffixes = this.#folders.get(key) ?? new Map();
      this.#folders.set(key, suffixes);
      this.#last = { folder, suffixes };
    }
    return this.#last.suffixes;
  }
}
