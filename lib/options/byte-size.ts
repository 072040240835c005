const PREFIXES = ['', 'k', 'm', 'g', 't'];

/** Reads `90000`, `90kB` (1000 to the k) or `90KiB` (1024 to the Ki). */
export function parseByteSize(written: unknown): number | undefined {
  if (typeof written === 'number') return Number.isFinite(written) && written >= 0 ? Math.floor(written) : undefined;
  const match = typeof written === 'string' ? /^(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i)?)?b?$/i.exec(written.trim()) : null;
  if (!match) return undefined;
  const [, value, prefix = '', binary] = match;
  return Math.round(Number(value) * (binary ? 1024 : 1000) ** PREFIXES.indexOf(prefix.toLowerCase()));
}

export function formatByteSize(bytes: number): string {
  const power = Math.min(PREFIXES.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const value = bytes / 1000 ** power;
  return `${power === 0 || value >= 100 ? Math.round(value) : value.toFixed(1)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}
