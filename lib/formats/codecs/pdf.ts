import fs from 'node:fs';
import { init } from '@embedpdf/pdfium';
import type { Size } from '../../engine/header.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { packageRequire } from '../../package/root.js';
import type { FormatPicture } from '../declaration.js';
import { lazily, type OpenFile, tooLargeError, truncatedError } from './codec.js';
import { missingFontsOf, type Pdfium, userUnitsOf } from './pdf-pages.js';

const POINTS_PER_INCH = 72;
const NEEDS_PASSWORD = 4;
const WITH_ANNOTATIONS = 0x01;
const WHITE = 0xffffffff;

const library = lazily(async () => {
  const wasm = fs.readFileSync(packageRequire().resolve('@embedpdf/pdfium/pdfium.wasm'));
  const quiet = (): void => {};
  const pdf = (await init({ wasmBinary: wasm, print: quiet, printErr: quiet } as object)) as Pdfium;
  pdf.PDFiumExt_Init();
  return pdf;
});

/** PDFium would repair a cut file into one with blank pages. Bytes after the end are common, objects are not. */
function isCutShort(bytes: Buffer): boolean {
  const end = bytes.lastIndexOf('%%EOF');
  return end < 0 || /\d \d+ obj/.test(bytes.toString('latin1', end, end + 4096));
}

function pageSizesOf(pdf: Pdfium, document: number, density: number, units: readonly number[]): Size[] {
  const points = pdf.pdfium.wasmExports.malloc(8);
  const pixels = (side: number, unit = 1): number =>
    Math.max(1, Math.round(((pdf.pdfium.HEAPF32[points / 4 + side] as number) * unit * density) / POINTS_PER_INCH));
  try {
    return Array.from({ length: pdf.FPDF_GetPageCount(document) }, (_, page) => {
      if (!pdf.FPDF_GetPageSizeByIndexF(document, page, points)) throw new Error(`page ${page + 1} is missing`);
      return { width: pixels(0, units[page]), height: pixels(1, units[page]) };
    });
  } finally {
    pdf.pdfium.wasmExports.free(points);
  }
}

function rgbOf(bgrx: Uint8Array): Uint8Array {
  const rgb = new Uint8Array((bgrx.length / 4) * 3);
  for (let from = 0, to = 0; from < bgrx.length; from += 4, to += 3) {
    rgb[to] = bgrx[from + 2] as number;
    rgb[to + 1] = bgrx[from + 1] as number;
    rgb[to + 2] = bgrx[from] as number;
  }
  return rgb;
}

/** On white paper, with annotations and filled-in forms, as a viewer shows it. */
function draw(pdf: Pdfium, page: number, form: number, { width, height }: Size): FormatPicture {
  const bitmap = pdf.FPDFBitmap_Create(width, height, 0);
  if (!bitmap) throw tooLargeError();
  try {
    pdf.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
    pdf.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, WITH_ANNOTATIONS);
    pdf.FPDF_FFLDraw(form, bitmap, page, 0, 0, width, height, 0, WITH_ANNOTATIONS);
    const start = pdf.FPDFBitmap_GetBuffer(bitmap) >>> 0;
    return { width, height, channels: 3, data: rgbOf(pdf.pdfium.HEAPU8.subarray(start, start + width * height * 4)) };
  } finally {
    pdf.FPDFBitmap_Destroy(bitmap);
  }
}

function openingError(pdf: Pdfium): Error {
  if (pdf.FPDF_GetLastError() !== NEEDS_PASSWORD) return new Error('its structure cannot be read');
  return new PixmillError('unsupported-feature', 'it is protected by a password; save a copy without one');
}

export async function open(bytes: Buffer, density = POINTS_PER_INCH): Promise<OpenFile> {
  if (isCutShort(bytes)) throw truncatedError();
  const pdf = await library();
  const undo: (() => void)[] = [];
  const close = (): void => {
    while (undo.length > 0) undo.pop()?.();
  };
  const own = (handle: number, release: (handle: number) => void): number => {
    if (handle) undo.push(() => release(handle));
    return handle;
  };
  try {
    const memory = own(pdf.pdfium.wasmExports.malloc(bytes.length), pdf.pdfium.wasmExports.free);
    if (!memory) throw tooLargeError();
    pdf.pdfium.HEAPU8.set(bytes, memory >>> 0);
    const document = own(pdf.FPDF_LoadMemDocument(memory, bytes.length, ''), pdf.FPDF_CloseDocument);
    if (!document) throw openingError(pdf);
    const formInfo = own(pdf.PDFiumExt_OpenFormFillInfo(), pdf.PDFiumExt_CloseFormFillInfo);
    const form = own(pdf.PDFiumExt_InitFormFillEnvironment(document, formInfo), pdf.PDFiumExt_ExitFormFillEnvironment);
    const pageSizes = pageSizesOf(pdf, document, density, userUnitsOf(pdf, document, bytes));
    if (!pageSizes[0]) throw new Error('it has no page');

    const picture = (index: number, size: Size): FormatPicture => {
      const page = pdf.FPDF_LoadPage(document, index);
      if (!page) throw new Error(`page ${index + 1} cannot be read`);
      pdf.FORM_OnAfterLoadPage(page, form);
      try {
        const losses = missingFontsOf(pdf, page).map(
          (font) => ({ code: 'undrawn', detail: `the text in the missing font "${font}"` }) as const,
        );
        return { ...draw(pdf, page, form, size), losses };
      } finally {
        pdf.FORM_OnBeforeClosePage(page, form);
        pdf.FPDF_ClosePage(page);
      }
    };
    return {
      header: { ...pageSizes[0], pageSizes, vector: true, density: { x: density, y: density } },
      picture,
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
