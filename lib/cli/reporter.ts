import type { Exclusion, Result, Summary } from '../batch/report.js';
import { describeExclusion } from '../batch/results.js';
import { formatByteSize } from '../options/byte-size.js';
import { formatDuration } from './progress-bar.js';
import { notice, plural, printable, type Terminal } from './terminal.js';

export interface Style {
  readonly json: boolean;
  readonly quiet: boolean;
  readonly verbose: boolean;
}

function detailsOf(result: Exclude<Result, { status: 'failed' }>, verbose: boolean): string {
  if (result.status === 'skipped') return `  skipped: ${result.reason}`;
  const size = !result.width ? '' : `  ${result.width}x${result.height}`;
  if (result.status === 'planned') return size;
  const quality = result.quality === undefined ? '' : `  quality ${result.quality}`;
  const pipeline = verbose ? `  ${result.pipeline}${result.stages ? `: ${result.stages.join(', ')}` : ''}` : '';
  return `${size}  ${formatByteSize(result.bytes)}${quality}${pipeline}`;
}

export function reportResult(result: Result, terminal: Terminal, { json, quiet, verbose }: Style): void {
  if (json) terminal.result(JSON.stringify(result));
  if (result.status === 'failed') {
    terminal.message(notice('error', result.error.message));
  } else if (!json) {
    const from = result.layer === undefined ? result.input : `${result.input}: ${result.layer}`;
    if (!quiet) terminal.result(printable(`${from} → ${result.output}${detailsOf(result, verbose)}`));
    for (const warning of result.warnings) terminal.message(notice('warning', `${from}: ${warning}`));
  }
}

export function reportExclusion(exclusion: Exclusion, terminal: Terminal, { json }: Style): void {
  const { status, reason } = describeExclusion(exclusion);
  const from = exclusion.layer === undefined ? exclusion.input : `${exclusion.input}: ${exclusion.layer}`;
  terminal.result(json ? JSON.stringify({ status, ...exclusion, reason }) : printable(`${from}  left out: ${reason}`));
}

export function reportSummary(summary: Summary, terminal: Terminal, { json, quiet }: Style): void {
  if (json) terminal.result(JSON.stringify({ summary }));
  if (json || quiet) return;
  const { written, planned, skipped, failed, excluded, unrecognized, pruned = 0, seconds } = summary;
  const parts = [
    planned === undefined ? `${written} written` : `${planned} planned`,
    skipped > 0 && `${skipped} skipped`,
    failed > 0 && `${failed} failed`,
    excluded > 0 && `${excluded} left out by constraints`,
    unrecognized > 0 && `${plural(unrecognized, 'stray file')} passed over`,
    pruned > 0 && `${pruned} ${planned === undefined ? 'pruned' : 'to prune'}`,
  ];
  terminal.message(`${parts.filter(Boolean).join(', ')} in ${formatDuration(seconds)}`);
}
