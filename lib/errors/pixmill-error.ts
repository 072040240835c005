/** Why something failed. A code keeps its meaning in every release; new ones may be added. */
export type ErrorCode =
  | 'invalid-recipe'
  | 'invalid-argument'
  | 'not-found'
  | 'unreadable'
  | 'empty'
  | 'truncated'
  | 'corrupt'
  | 'unsupported-format'
  | 'unsupported-feature'
  | 'missing-dependency'
  | 'limit-exceeded'
  | 'operation-failed'
  | 'input-protected'
  | 'input-changed'
  | 'output-exists'
  | 'write-failed'
  | 'disk-full'
  | 'cancelled'
  | 'timeout'
  | 'crashed'
  | 'refused'
  | 'internal';

/** Every error that pixmill throws or reports. */
export class PixmillError extends Error {
  override readonly name = 'PixmillError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Anything thrown, as a PixmillError; `code` is for what is not one already. */
export function asPixmillError(thrown: unknown, code: ErrorCode = 'internal'): PixmillError {
  if (thrown instanceof PixmillError) return thrown;
  return new PixmillError(code, thrown instanceof Error ? thrown.message : String(thrown), { cause: thrown });
}
