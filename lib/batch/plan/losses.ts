import type { OutputRequest } from '../../document/job-builder.js';
import type { Loss } from '../../engine/loss.js';
import type { Destination } from '../destinations/destinations.js';
import type { PreparedExport } from '../prepare/prepare.js';
import type { Work } from './work.js';

interface Tree {
  readonly children?: readonly Tree[] | undefined;
}

const countOf = (layers: readonly Tree[] = []): number =>
  layers.reduce((sum, { children }) => sum + 1 + countOf(children), 0);

/** What only the planner can tell. The engine adds the rest, from the input and from the file that it wrote. */
function plannedLosses(request: OutputRequest, work: Work, target: PreparedExport, replacesInput: boolean): Loss[] {
  const { header, item } = work.setting;
  const isOwnFormat = replacesInput || request.format === header.format;
  const isPart = !replacesInput && (item.layer !== undefined || target.settings.split);
  const hasLayers = request.layers !== undefined;
  const losses: Loss[] = [];
  const pagesGiven = replacesInput || header.delays ? header.frames : work.documents.length;
  const pagesKept = replacesInput || request.pages.length === 1 ? request.pages.length : pagesGiven;
  if (!isPart && !hasLayers && pagesKept < pagesGiven) losses.push({ code: 'frames' });
  if (header.vector && isOwnFormat) losses.push({ code: 'vector' });
  const isMerged = countOf(work.documents[0].layers) < countOf(header.layers);
  if (hasLayers && isOwnFormat && !isPart && !target.editsLayers && isMerged) {
    work.warn('not kept: the layers (edit-layers keeps them)');
    losses.push({ code: 'layers' });
  }
  return losses;
}

/** The request with its part of the account of what is lost. A file that takes its input's place may lose nothing. */
export function accounted(
  request: OutputRequest,
  work: Work,
  target: PreparedExport,
  { replacement }: Destination,
): OutputRequest {
  const replacesInput = replacement !== undefined;
  const losses = plannedLosses(request, work, target, replacesInput);
  return {
    ...request,
    ...(losses.length > 0 && { losses }),
    ...(replacesInput && { replacesInput: target.settings.force ? 'always' : 'if-nothing-is-lost' }),
  };
}
