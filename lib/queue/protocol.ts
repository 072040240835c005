import type { Job } from '../engine/job.js';
import { jsonOf } from '../engine/job-text.js';
import type { Scope } from '../isolation/messages.js';
import type { Staged } from '../isolation/staging.js';

export const QUEUE_NAME = 'pixmill';

/** The data of a BullMQ job. Every version must keep `version`, `channel` and `outputs`, so that it can be refused. */
export interface Order {
  /** Of pixmill. Another might write other bytes. */
  readonly version: string;
  /** Where the sender listens for receipts. When nobody does, the job is no longer wanted. */
  readonly channel: string;
  readonly outputs: number;
  readonly scope: Scope;
  readonly job: string;
}

/** What a worker says of an order. Every version must keep `id` and `outcomes`. */
export interface Receipt extends Staged {
  /** The BullMQ job's. */
  readonly id: string;
  /** The staged files, for a sender that has this job's result already. */
  readonly files?: readonly string[];
  /** An earlier worker died over it, and may have left temporary files. */
  readonly wasTakenOver?: boolean;
}

export function encodeJob(job: Job): string {
  return jsonOf(job, (special) =>
    typeof special === 'number' ? `{"$number":"${special}"}` : `{"$bytes":"${special.toString('base64')}"}`,
  );
}

export function decodeJob(text: string): Job {
  if (!text.includes('{"$')) return JSON.parse(text);
  return JSON.parse(text, (_key, value) => {
    if (typeof value?.$bytes === 'string') return Buffer.from(value.$bytes, 'base64');
    return typeof value?.$number === 'string' ? Number(value.$number) : value;
  });
}
