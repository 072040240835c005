import { type Fingerprint, FingerprintTable, fingerprintOf } from './fingerprint-table.js';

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

export const withExtension = (stem: string, extension: string): string =>
  extension === '' ? stem : `${stem}.${extension}`;

const alwaysFree = (): boolean => true;

/**
 * Hands out the names of one run. Files and folders share the names of the folder that holds them.
 * Only fingerprints are kept. Should two names ever share one, the second gets a suffix that it did not need.
 */
export class UniqueNames {
  /**
   * For each name, the suffix at which the search for a free variant resumes, which keeps collisions linear.
   * It is negative while the name itself has been asked for but not handed out.
   */
  readonly #suffixes = new FingerprintTable();
  #folder = '';
  #folderKey = fingerprintOf('');

  /** `extension` is empty for a folder. `isFree` can rule out more names, such as those on disk. */
  claim(folder: string, stem: string, extension: string, isFree: (name: string) => boolean = alwaysFree): Claim {
    const wanted = withExtension(stem, extension);
    const key = this.#keyOf(folder, wanted);
    if (this.#take(wanted, key, isFree)) return { name: wanted, conflict: false };

    const next = this.#suffixes.get(key);
    for (let suffix = Math.abs(next) || 1; ; suffix++) {
      const name = withExtension(`${stem} (${suffix})`, extension);
      if (this.#take(name, this.#keyOf(folder, name), isFree)) {
        this.#suffixes.set(key, next > 0 ? suffix + 1 : -(suffix + 1));
        return { name, conflict: next !== 0 };
      }
    }
  }

  /** Claims this very name. False if it is taken. */
  take(folder: string, name: string): boolean {
    return this.#take(name, this.#keyOf(folder, name), alwaysFree);
  }

  /** Gives back a name that `claim` handed out and that was not used after all. */
  release(folder: string, name: string): void {
    const key = this.#keyOf(folder, name);
    this.#suffixes.set(key, -Math.abs(this.#suffixes.get(key)));
  }

  #take(name: string, key: Fingerprint, isFree: (name: string) => boolean): boolean {
    const next = this.#suffixes.get(key);
    if (next > 0 || !isFree(name)) return false;
    this.#suffixes.set(key, -next || 1);
    return true;
  }

  #keyOf(folder: string, name: string): Fingerprint {
    if (folder !== this.#folder) [this.#folder, this.#folderKey] = [folder, fingerprintOf(foldName(folder))];
    return fingerprintOf(foldName(name), this.#folderKey);
  }
}
