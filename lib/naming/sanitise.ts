// The same rules hold on every platform, so that outputs can be copied anywhere.

const FORBIDDEN = /[\p{Cc}<>:"\\/|?*]/gu;
const LONE_SURROGATE = /\p{Cs}/gu;
const DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9¹²³])(?= *(?:\.|$))/i;
const NOTHING_BUT_DOTS = /^[. ]*$/;
const NAMELESS = 'Untitled';

const MOST_NAME_BYTES = 255 - ' (9999999)'.length;
const MOST_EXTENSION_BYTES = 64;
const MOST_BYTES_PER_UNIT = 3;

function withoutForbidden(text: string): string {
  return text.replace(FORBIDDEN, '').replace(LONE_SURROGATE, '\uFFFD');
}

/** Windows drops these silently, so the file would not have the name that was asked for. */
function withoutTrailingDots(text: string): string {
  let end = text.length;
  while (text[end - 1] === '.' || text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** Keeps a letter with its accents and an emoji whole, unless that one cluster is itself too long. */
function cutToBytes(text: string, most: number): string {
  if (text.length * MOST_BYTES_PER_UNIT <= most || Buffer.byteLength(text) <= most) return text;
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(most));
  const cluster = new Intl.Segmenter('en').segment(text.slice(0, read + 2)).containing(read);
  return text.slice(0, cluster?.index || read);
}

export function sanitiseExtension(extension: string): string {
  return withoutTrailingDots(cutToBytes(withoutForbidden(extension), MOST_EXTENSION_BYTES));
}

/** The part of `sanitiseFileName` before the extension: what `UniqueNames.claim` takes. */
export function sanitiseStem(stem: string, extension: string): string {
  const ending = sanitiseExtension(extension);
  const room = MOST_NAME_BYTES - (ending === '' ? 0 : Buffer.byteLength(ending) + 1);
  const fit = (text: string): string => {
    const cut = cutToBytes(text, room);
    return ending === '' ? withoutTrailingDots(cut) : cut;
  };
  const name = fit(withoutForbidden(stem).replace(/^ +/, ''));
  if (NOTHING_BUT_DOTS.test(name)) return NAMELESS;
  return DEVICE.test(name) ? fit(name.replace(DEVICE, '$& (1)')) : name;
}

/** A whole file name, extension included, that every common file system accepts. */
export function sanitiseFileName(stem: string, extension: string): string {
  const ending = sanitiseExtension(extension);
  return ending === '' ? sanitiseStem(stem, '') : `${sanitiseStem(stem, ending)}.${ending}`;
}

export function sanitiseFolderName(name: string): string {
  return sanitiseStem(name, '');
}
