import path from 'node:path';
import type { Progress } from '../batch/report.js';
import { printable } from './terminal.js';

const BAR_WIDTH = 24;

export function formatDuration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function progressBar({ step, ...batch }: Progress): string {
  if (!step) return batchBar(batch);
  return `${batchBar(batch)}  ${printable(step.message ?? path.basename(step.input))} ${Math.floor(step.fraction * 100)}%`;
}

function batchBar({ done, total, failed, seconds }: Progress): string {
  const perSecond = done / Math.max(seconds, 0.001);
  const rate = `${perSecond.toFixed(perSecond < 10 ? 1 : 0)}/s${failed > 0 ? `  ${failed} failed` : ''}`;
  if (total === undefined || done === 0) return `${done} done  ${rate}`;
  const filled = Math.min(BAR_WIDTH, Math.round((BAR_WIDTH * done) / total));
  const left = formatDuration(Math.max(0, total - done) / perSecond);
  return `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)}  ${done}/${total}  ${rate}  ${left} left`;
}
