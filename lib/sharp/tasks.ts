import { EventEmitter } from 'node:events';
import { defaultThreads } from '../engine/session.js';

/** Emits `change` with the number of calls that are under way. */
export const queue = new EventEmitter();

let underWay = 0;

/** The engine takes one task for each thread, and the others wait. */
export function counters(): { queue: number; process: number } {
  const process = Math.min(underWay, defaultThreads());
  return { queue: underWay - process, process };
}

export async function counted<Value>(task: () => Promise<Value>): Promise<Value> {
  queue.emit('change', ++underWay);
  try {
    return await task();
  } finally {
    queue.emit('change', --underWay);
  }
}
