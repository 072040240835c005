import { buildJob } from '../../document/job-builder.js';
import type { OutputOutcome } from '../../engine/job.js';
import { isFailure, type Session } from '../../engine/session.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { ProcedureContext } from '../../procedures/procedure.js';

/** The `read` that procedures are given. */
export function pixelReader(
  session: Pick<Session, 'run'>,
  exact: boolean,
  warn: (message: string) => void,
): ProcedureContext['read'] {
  return async (pixels, { depth = 8 } = {}) => {
    const request = { pages: [pixels], format: 'raw', profile: 'srgb', options: { rgba: true, depth } } as const;
    const [outcome] = (await session.run(buildJob([request], { exact }))) as [OutputOutcome];
    if (isFailure(outcome)) throw new PixmillError(outcome.error.code, outcome.error.message);
    for (const warning of outcome.warnings) warn(warning);
    return { width: outcome.width, height: outcome.height, channels: 4, depth, data: outcome.data as Buffer };
  };
}
