import zlib from 'node:zlib';
import type { WrappedPdfiumModule } from '@embedpdf/pdfium';

// What PDFium's drawing leaves out, and has to be asked for apart.

export type Pdfium = WrappedPdfiumModule & { pdfium: { HEAPU8: Uint8Array; HEAPF32: Float32Array } };

const KEY = '/UserUnit';
const MOST_UNPACKED_BYTES = 16 * 2 ** 20;
const INVISIBLE = 3;

/** A page's dictionary may be packed in an object stream. */
function mentionsUserUnit(bytes: Buffer): boolean {
  if (bytes.includes(KEY)) return true;
  let room = 16 * MOST_UNPACKED_BYTES;
  for (let at = bytes.indexOf('/ObjStm'); at >= 0 && room > 0; at = bytes.indexOf('/ObjStm', at)) {
    const start = bytes.indexOf('\n', Math.max(at, bytes.indexOf('stream', at))) + 1;
    at = start === 0 ? -1 : bytes.indexOf('endstream', start);
    if (at < 0) break;
    try {
      const objects = zlib.inflateSync(bytes.subarray(start, at), { maxOutputLength: MOST_UNPACKED_BYTES });
      if (objects.includes(KEY)) return true;
      room -= objects.length;
    } catch {
      room -= MOST_UNPACKED_BYTES;
    }
  }
  return false;
}

/** The pages alone, in order, with their dictionaries in plain text. */
function plainCopyOf(pdf: Pdfium, document: number): string {
  const [copy, writer] = [pdf.FPDF_CreateNewDocument(), pdf.PDFiumExt_OpenFileWriter()];
  let memory = 0;
  try {
    pdf.FPDF_ImportPagesByIndex(copy, document, 0, 0, 0);
    pdf.PDFiumExt_SaveAsCopy(copy, writer);
    const size = pdf.PDFiumExt_GetFileWriterSize(writer);
    memory = pdf.pdfium.wasmExports.malloc(size);
    if (!memory) return '';
    pdf.PDFiumExt_GetFileWriterData(writer, memory, size);
    return Buffer.from(pdf.pdfium.HEAPU8.buffer, memory >>> 0, size).toString('latin1');
  } finally {
    pdf.pdfium.wasmExports.free(memory);
    pdf.PDFiumExt_CloseFileWriter(writer);
    pdf.FPDF_CloseDocument(copy);
  }
}

/** The size of each page's unit, in points (ISO 32000-1, table 30). Empty when no page states one. */
export function userUnitsOf(pdf: Pdfium, document: number, bytes: Buffer): number[] {
  if (!mentionsUserUnit(bytes)) return [];
  const pages = plainCopyOf(pdf, document)
    .split('endobj')
    .filter((object) => !object.includes('endstream') && /\/Type\s*\/Page\b/.test(object));
  if (pages.length !== pdf.FPDF_GetPageCount(document)) return [];
  return pages.map((page) => Number(/\/UserUnit\s+([\d.]+)/.exec(page)?.[1]) || 1);
}

function fontNameOf(pdf: Pdfium, font: number): string {
  const size = 128;
  const memory = pdf.pdfium.wasmExports.malloc(size);
  const length = pdf.FPDFFont_GetBaseFontName(font, memory, size);
  const name =
    length > 1 && length <= size ? Buffer.from(pdf.pdfium.HEAPU8.buffer, memory >>> 0, length - 1).toString() : '';
  pdf.pdfium.wasmExports.free(memory);
  return name;
}

/** PDFium's own fonts stand in for Western letters, punctuation and symbols, and for no other script. */
const hasStandIn = (letter: number): boolean =>
  letter < 0x370 || (letter >= 0x2000 && letter < 0x2c00) || (letter >= 0xfb00 && letter <= 0xfb06);

/** The fonts of a page that the file does not embed, and whose text therefore stays blank. */
export function missingFontsOf(pdf: Pdfium, page: number): string[] {
  const text = pdf.FPDFText_LoadPage(page);
  if (!text) return [];
  try {
    const fonts = new Set<number>();
    for (let index = 0, count = pdf.FPDFText_CountChars(text); index < count; index++) {
      if (hasStandIn(pdf.FPDFText_GetUnicode(text, index))) continue;
      const object = pdf.FPDFText_GetTextObject(text, index);
      if (object && pdf.FPDFTextObj_GetTextRenderMode(object) !== INVISIBLE) fonts.add(pdf.FPDFTextObj_GetFont(object));
    }
    return [...fonts]
      .filter((font) => font && pdf.FPDFFont_GetIsEmbedded(font) === 0)
      .map((font) => fontNameOf(pdf, font))
      .filter((name) => !/symbol|dingbats/i.test(name));
  } finally {
    pdf.FPDFText_ClosePage(text);
  }
}
