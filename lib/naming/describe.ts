import path from 'node:path';
import { MODES, type Mode } from '../options/mode.js';
import { nameOf } from './extension.js';
import { type Field, type FieldArgument, fieldSyntax, fields } from './field.js';
import { compilePattern } from './pattern.js';
import type { NameSubject } from './subject.js';

/** A field as plain data, for listings, the docs and forms. */
export interface FieldDescription {
  readonly name: string;
  readonly summary: string;
  readonly syntax: string;
  readonly modes: readonly Mode[];
  readonly overlayOnly: boolean;
  readonly arguments: readonly FieldArgument[];
  readonly examples: readonly { readonly pattern: string; readonly result: string }[];
}

const SAMPLE_METADATA = {
  title: 'Harbour at dawn',
  rating: 4,
  date: '2024-07-14T09:05:30',
  tags: { Make: 'Canon', Model: 'Canon EOS R6', ISO: 200 },
};

/** The file Trip/Coast/Harbour.jpg, or the layer Hero/Head/Hat.v2 of Poster.xcf. */
function sampleSubject(mode: Mode): NameSubject {
  const isLayer = mode !== 'convert';
  const file = isLayer ? '/art/Poster.xcf' : '/photos/Trip/Coast/Harbour.jpg';
  const fileName = nameOf(path.basename(file));
  const name = isLayer ? nameOf('Hat.v2') : fileName;
  const canvas = { width: 4000, height: 3000 };
  const pixels = { ...canvas, orientation: 1, model: 'rgb', hasAlpha: false, depth: 8, frames: 1 } as const;
  return {
    name,
    originalName: name,
    parents: (isLayer ? ['Hero', 'Head'] : ['Trip', 'Coast']).map((parent) => ({ name: parent })),
    file,
    fileName,
    tag: 'green',
    canvas,
    layer: isLayer ? { x: 200, y: 100, width: 1000, height: 1620 } : undefined,
    outputSize: { width: 1600, height: 1200 },
    header: { ...pixels, format: 'jpeg', fileSize: 3_000_000, metadata: SAMPLE_METADATA },
    contentHash: '7c1e94b0'.repeat(8),
    outputHash: 'd25f03a6'.repeat(8),
    scale: 2,
    row: { number: 2, cell: (heading) => (heading === 'SKU' ? '00417' : '') },
  };
}

/** The examples are rendered for a fixed item at a fixed time, so they are the same wherever they are shown. */
export function describeField(field: Field): FieldDescription {
  const { name, summary, modes = MODES, overlayOnly = false } = field;
  const mode = modes[0] ?? 'convert';
  const now = (): Date => new Date(2025, 2, 9, 14, 30);
  const settings = { mode, extension: 'png', outputFolder: '/site/media/web', overlay: true, now };
  const examples = (field.examples ?? []).map((pattern) => ({
    pattern,
    result: compilePattern(pattern, settings).render(sampleSubject(mode)),
  }));
  return { name, summary, syntax: fieldSyntax(field), modes, overlayOnly, arguments: field.arguments ?? [], examples };
}

/** Every field, built in or from a plug-in. */
export function describeFields(): FieldDescription[] {
  return fields.all().map(describeField);
}
