/** Node 20's V8. Later ones wait longer by themselves, and no longer know the flag. */
const OPTIMISES_EAGERLY = process.versions.v8.startsWith('11.3.');

/**
 * Makes V8 wait until a function is thirty times hotter before optimising it. Otherwise a batch of small images spends
 * a fifth of its processor time on compiling planning code, which never earns that back. Loops over pixels still qualify.
 */
export async function delayOptimising(): Promise<void> {
  if (OPTIMISES_EAGERLY) (await import('node:v8')).setFlagsFromString('--interrupt-budget=4000000');
}
