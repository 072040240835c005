import './everyday.js';
import type { Header } from '../engine/header.js';
import type { Failure } from '../engine/job.js';
import type { StoredLayer } from '../engine/layer.js';
import { isRecord } from '../options/check.js';
import { procedures } from './procedure.js';

// Parsing every procedure takes as long as converting a small picture, so most load only when something names them.

let hasPlugins = false;

export async function loadAllProcedures(): Promise<void> {
  await import('./builtin.js');
}

/** A plug-in must not take a built-in's name in one recipe and clash with it in the next. */
export function expectPlugins(): void {
  hasPlugins = true;
}

export const definesPlugins = (): boolean => hasPlugins;

const entriesOf = (list: unknown): unknown[] => (Array.isArray(list) ? list : []);

function namesUnknown(stage: unknown): boolean {
  if (!isRecord(stage)) return false;
  const isUnknown = (step: unknown): boolean => !procedures.find(String(isRecord(step) ? step.type : step));
  return entriesOf(stage.procedures).some(isUnknown) || entriesOf(stage.exports).some(namesUnknown);
}

/** For a recipe that is not checked yet. */
export async function loadProceduresFor(written: unknown): Promise<void> {
  if (hasPlugins || namesUnknown(written) || (isRecord(written) && written.assets)) await loadAllProcedures();
}

const hasFilters = (layers: readonly StoredLayer[] = []): boolean =>
  layers.some(({ filters, children }) => filters !== undefined || hasFilters(children));

/** Live filters render through procedures, so this comes between reading headers and opening documents. */
export async function loadProceduresForFilters(headers: readonly (Header | Failure)[]): Promise<void> {
  if (headers.some((header) => 'layers' in header && hasFilters(header.layers))) await loadAllProcedures();
}
