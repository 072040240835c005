/** JSON of plain data. `encode` gives the JSON that stands for bytes, and for numbers that JSON lacks. */
export function jsonOf(value: unknown, encode: (special: Buffer | number) => string): string {
  // JSON.stringify would call Buffer's toJSON before any replacer, which copies every byte into an array.
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : encode(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (ArrayBuffer.isView(value)) return encode(Buffer.from(value.buffer, value.byteOffset, value.byteLength));
  if (Array.isArray(value)) return `[${value.map((item) => jsonOf(item, encode))}]`;
  let members = '';
  for (const [key, member] of Object.entries(value)) {
    if (member !== undefined) members += `${members && ','}${JSON.stringify(key)}:${jsonOf(member, encode)}`;
  }
  return `{${members}}`;
}
