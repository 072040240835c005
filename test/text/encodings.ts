function utf32(text: string) {
  return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer);
}

const ENCODERS = {
  'UTF-8': (text: string) => Buffer.from(text),
  'UTF-16LE': (text: string) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text: string) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-32LE': utf32,
  'UTF-32BE': (text: string) => utf32(text).swap32(),
};

/** Every Unicode encoding, with and without a byte-order mark. */
export const ENCODINGS = Object.entries(ENCODERS).flatMap(([name, encode]) => [
  { name, encode },
  { name: `${name} with a mark`, encode: (text: string) => encode(`\uFEFF${text}`) },
]);
