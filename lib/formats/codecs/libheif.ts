import fs from 'node:fs';
import { PixmillError } from '../../errors/pixmill-error.js';
import { packageRequire } from '../../package/root.js';
import { lazily, tooLargeError, truncatedError } from './codec.js';

// libheif-js wraps only 8-bit RGBA without metadata, so this calls the C interface that it also exports.

type Module = { HEAPU8: Uint8Array; HEAPU32: Uint32Array } & Record<`_${string}`, (...args: number[]) => number>;

const ERROR_BYTES = 12;
const UNSUPPORTED_CODES = [3, 4, 11];
const OUT_OF_MEMORY = 6;
const END_OF_DATA = 100;

export class Libheif {
  constructor(private readonly module: Module) {}

  /** A function's name, without `heif_`. */
  call(name: string, ...args: number[]): number {
    return this.#invoke(`heif_${name}`, args);
  }

  /** Calls a function that returns a `heif_error`, and throws that. */
  check(name: string, ...args: number[]): void {
    const [code = 0, subcode, text = 0] = this.words(ERROR_BYTES / 4, (error) => this.call(name, error, ...args));
    if (code === 0) return;
    if (subcode === END_OF_DATA) throw truncatedError();
    if (code === OUT_OF_MEMORY) throw tooLargeError();
    const message = this.text(text).trim();
    if (!UNSUPPORTED_CODES.includes(code)) throw new Error(message);
    throw new PixmillError(
      'unsupported-feature',
      `this kind of HEIF is not read (${message}); convert it with its own program`,
    );
  }

  allocate(length: number): number {
    const address = this.#invoke('malloc', [Math.max(length, 1)]) >>> 0;
    if (address === 0) throw tooLargeError();
    return address;
  }

  free(address: number): void {
    this.#invoke('free', [address]);
  }

  /** Valid only until the next call, which may move the memory. */
  view(address: number, length: number): Uint8Array {
    return this.module.HEAPU8.subarray(address >>> 0, (address >>> 0) + length);
  }

  /** What `fill` writes at the address that it is given. */
  bytes(length: number, fill: (address: number) => void): Uint8Array {
    const address = this.allocate(length);
    try {
      fill(address);
      return this.view(address, length).slice();
    } finally {
      this.free(address);
    }
  }

  words(count: number, fill: (address: number) => void): number[] {
    return [...new Uint32Array(this.bytes(count * 4, fill).buffer)];
  }

  word(fill: (address: number) => void): number {
    return this.words(1, fill)[0] as number;
  }

  text(address: number): string {
    const rest = this.view(address, 1024);
    return Buffer.from(rest.subarray(0, rest.indexOf(0))).toString();
  }

  #invoke(name: string, args: number[]): number {
    return (this.module[`_${name}`] as Module['_malloc'])(...args);
  }
}

export const libheif = lazily(async () => {
  const require = packageRequire();
  const wasmBinary = fs.readFileSync(require.resolve('libheif-js/libheif-wasm/libheif.wasm'));
  const quiet = (): void => {};
  return new Libheif(
    await require('libheif-js/libheif-wasm/libheif.js')({ wasmBinary, print: quiet, printErr: quiet }),
  );
});
