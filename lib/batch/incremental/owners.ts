import type fs from 'node:fs';
import path from 'node:path';
import { joined } from '../../items/roots.js';
import { entryStatusOf, statusOf } from '../../items/stamp.js';
import { type Fingerprint, fingerprintOf, fingerprintOfNumbers } from '../../naming/fingerprint-table.js';
import type { Counter } from '../../naming/pattern.js';
import { type Claim, type UniqueNames, withExtension } from '../../naming/unique.js';
import type { OutputFolder } from '../destinations/output-folders.js';
import type { Address, Owner, States } from './states.js';

/** Tells inputs apart, so that a name or a number stays with the picture that got it. */
export class Owners {
  #last = { root: '', folder: '', way: fingerprintOf('') };

  constructor(private readonly states: States) {}

  of(root: string, file: string, status: fs.Stats | undefined = statusOf(file)): Owner {
    const cut = file.lastIndexOf(path.sep);
    const [folder, name] = [file.slice(0, cut + 1), file.slice(cut + 1)];
    if (folder !== this.#last.folder || root !== this.#last.root)
      this.#last = { root, folder, way: fingerprintOf(path.relative(root, folder).replaceAll(path.sep, '/')) };
    return {
      place: fingerprintOf(name, this.#last.way).low | 1,
      likeness: fingerprintOfNumbers([status?.size ?? 0, status?.mtimeMs ?? 0], fingerprintOf(name)).low | 1,
    };
  }

  /** `names.claim`, but it gives an input the name that it had before, and no name that another input has. */
  claim(names: UniqueNames, { absolute, root }: OutputFolder, stem: string, extension: string, owner: Owner): Claim {
    const addressOf = (name: string): Address => ({ root, file: joined(absolute, name) });
    const isFree = (name: string): boolean => !this.#isAnothers(addressOf(name), owner);
    const wanted = withExtension(stem, extension);
    const address = addressOf(wanted);
    const entry = this.states.entryAt(address);
    if (entry?.place === owner.place && names.take(absolute, wanted)) return { name: wanted, conflict: false };

    const subject = fingerprintOf(address.file.slice(root.length));
    const suffixes = entry ? this.#recall(root, subject, owner) : [];
    for (const suffix of suffixes) {
      const name = withExtension(`${stem} (${suffix})`, extension);
      if (!isFree(name) || !names.take(absolute, name)) continue;
      this.#remember(root, subject, owner, suffixes);
      return { name, conflict: true };
    }
    const { name } = names.claim(absolute, stem, extension, isFree);
    if (name === wanted) return { name, conflict: false };
    const suffix = Number.parseInt(name.slice(stem.length + ' ('.length), 10);
    this.#remember(root, subject, owner, [...new Set([...this.#recall(root, subject, owner), suffix])]);
    return { name, conflict: true };
  }

  /** Deleting an output gives its name back. */
  #isAnothers(address: Address, { place, likeness }: Owner): boolean {
    const entry = this.states.entryAt(address);
    if (!entry || entry.place === 0 || entry.place === place || entry.likeness === likeness) return false;
    return entryStatusOf(address.file) !== undefined;
  }

  /** The numbers that were noted of an input under `subject`. */
  #recall(root: string, subject: Fingerprint, { place, likeness }: Owner): number[] {
    const noteOf = (id: number): Int32Array | undefined =>
      this.states.noteAt(root, fingerprintOfNumbers([id], subject));
    return [...(noteOf(place) ?? noteOf(likeness) ?? [])];
  }

  #remember(root: string, subject: Fingerprint, { place, likeness }: Owner, numbers: readonly number[]): void {
    for (const id of [place, likeness]) {
      const name = fingerprintOfNumbers([id], subject);
      if (this.states.noteAt(root, name)?.join() !== numbers.join()) this.states.note(root, name, numbers);
    }
  }

  /**
   * Makes a counter give each input the number that it had before. A new input gets the number of its place in the
   * batch, or else the next after the highest. `rootOf` gives the folder whose state serves an input.
   */
  keepNumbers(counter: Counter, id: string, rootOf: (file: string) => string): void {
    const subject = fingerprintOf(id);
    const given = new Set<string>();
    let last = { file: '', numbers: [] as number[], uses: 0 };
    counter.choose = (file, folders, proposed) => {
      if (BigInt.asIntN(31, proposed) !== proposed) return proposed;
      const root = rootOf(file);
      const owner = this.of(root, file);
      // One input may take several numbers, for its pages or duplicates.
      if (last.file !== file) last = { file, numbers: this.#recall(root, subject, owner), uses: 0 };
      const scope = folders.map(({ name }) => name).join('/');
      const range = fingerprintOf(scope, subject);
      const [least = Number.POSITIVE_INFINITY, most = Number.NEGATIVE_INFINITY] = this.states.noteAt(root, range) ?? [];
      const known = last.numbers[last.uses];
      const unused = proposed < least || proposed > most ? Number(proposed) : most + 1;
      // A copy of an input is known by the same likeness.
      const number = known === undefined || given.has(`${known} ${scope}`) ? unused : known;
      given.add(`${number} ${scope}`);
      last.numbers[last.uses++] = number;
      if (number < least || number > most)
        this.states.note(root, range, [Math.min(least, number), Math.max(most, number)]);
      this.#remember(root, subject, owner, [...last.numbers]);
      return BigInt(number);
    };
  }
}
