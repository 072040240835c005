/** Bounds the tasks in flight, so that memory does not grow with the batch. */
export class Window {
  #running = 0;
  #wake: (() => void) | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(private readonly size: number) {}

  get isFull(): boolean {
    return this.#running >= this.size;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  add(task: Promise<void>): void {
    this.#running++;
    const leave = (): void => {
      this.#running--;
      this.#wake?.();
    };
    task.then(leave, (error: unknown) => {
      this.#failure ??= { error };
      leave();
    });
  }

  /** Resolves when a task ends. Only one caller may wait at a time. */
  change(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  /** Waits for all tasks, then throws what the first failed one threw. */
  async drain(): Promise<void> {
    while (this.#running > 0) await this.change();
    if (this.#failure) throw this.#failure.error;
  }
}
