import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** What this process may use. */
export interface Allowance {
  readonly cpus: number;
  readonly bytes: number;
}

function textOf(file: string): string {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** "max", -1 and a missing file all mean that there is no limit. */
const limitFrom = (value: number): number => (value > 0 ? value : Number.POSITIVE_INFINITY);

/** A limit on any group above binds too. In a container only the top one may be there. */
function leastAlong(mount: string, group: string, read: (folder: string) => number): number {
  const own = limitFrom(read(path.posix.join(mount, group)));
  return group.length <= 1 ? own : Math.min(own, leastAlong(mount, path.posix.dirname(group), read));
}

const numberIn = (folder: string, name: string): number => Number(textOf(`${folder}/${name}`));

function cpusOfVersion2(folder: string): number {
  const [quota, period] = textOf(`${folder}/cpu.max`).split(' ');
  return Number(quota) / Number(period);
}

function cpusOfVersion1(folder: string): number {
  const quota = numberIn(folder, 'cpu.cfs_quota_us');
  return quota > 0 ? quota / numberIn(folder, 'cpu.cfs_period_us') : 0;
}

/** The limits of cgroups v1 and v2, of which Node 20 sees no CPU quota and no group but its own. */
export function cgroupAllowance(root = ''): Allowance {
  const groups = new Map<string, string>();
  for (const [, controllers = '', group = ''] of textOf(`${root}/proc/self/cgroup`).matchAll(/^\d+:(.*?):(\/.*)$/gm))
    for (const controller of controllers.split(',')) groups.set(controller, group);
  const limit = (controller: string, version1: typeof cpusOfVersion1, version2: typeof version1): number => {
    const [own, unified] = [groups.get(controller), groups.get('')];
    if (own) return leastAlong(`${root}/sys/fs/cgroup/${controller}`, own, version1);
    return unified ? leastAlong(`${root}/sys/fs/cgroup`, unified, version2) : Number.POSITIVE_INFINITY;
  };
  return {
    cpus: Math.ceil(limit('cpu', cpusOfVersion1, cpusOfVersion2)),
    bytes: limit(
      'memory',
      (folder) => numberIn(folder, 'memory.limit_in_bytes'),
      (folder) => numberIn(folder, 'memory.max'),
    ),
  };
}

let known: Allowance | undefined;

export function allowance(): Allowance {
  if (known) return known;
  const { cpus, bytes } = cgroupAllowance();
  known = { cpus: Math.min(cpus, os.availableParallelism()), bytes: Math.min(bytes, os.totalmem()) };
  return known;
}
