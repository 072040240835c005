import type { Pixbuf } from './pixbuf.js';

export interface AnimationFrame {
  /** The whole picture at this moment, with earlier frames beneath it. */
  readonly pixbuf: Pixbuf;
  /** Milliseconds, as the file states them. */
  readonly delay: number;
}

/** What a loader has made so far. A still picture is an animation of one frame. */
export interface Animation {
  readonly width: number;
  readonly height: number;
  /** The first frame, even while it loads: the loader's `pixbuf`. */
  readonly staticImage: Pixbuf;
  /** Whether there is no second frame, or none yet. */
  readonly isStaticImage: boolean;
  /** The frames that are complete. */
  readonly frames: readonly AnimationFrame[];
  readonly delays: readonly number[];
  /** How often it plays; 0 is for ever. */
  readonly loop: number;
  /** Whether all frames are in. */
  readonly isComplete: boolean;
  /** Starts to play at this time, in milliseconds; `Date.now()` if left out. */
  iterate(startTime?: number): AnimationIterator;
}

/** Tells which frame to show when. It waits on the last complete frame of an animation that is still loading. */
export interface AnimationIterator {
  readonly index: number;
  readonly pixbuf: Pixbuf;
  /** Milliseconds until the next frame is due; Infinity when none will follow. */
  readonly delay: number;
  /** Moves to this time, `Date.now()` if left out. True if another frame is to be shown. */
  advance(time?: number): boolean;
}

/** Browsers slow the shortest delays down, and files count on that. */
const shownFor = (delay: number): number => (delay <= 10 ? 100 : delay);

class Playhead implements AnimationIterator {
  index = 0;
  delay = 0;
  readonly #animation: Animation;
  readonly #startTime: number;

  constructor(animation: Animation, startTime: number) {
    this.#animation = animation;
    this.#startTime = startTime;
    this.advance(startTime);
  }

  get pixbuf(): Pixbuf {
    return this.#animation.frames[this.index]?.pixbuf ?? this.#animation.staticImage;
  }

  advance(time: number = Date.now()): boolean {
    const before = this.index;
    [this.index, this.delay] = this.#placeAt(Math.max(0, time - this.#startTime));
    return this.index !== before;
  }

  #placeAt(elapsed: number): [index: number, delay: number] {
    const { delays, loop, isComplete } = this.#animation;
    const spans = delays.map(shownFor);
    const last = Math.max(0, spans.length - 1);
    const duration = spans.reduce((sum, span) => sum + span, 0);
    if (isComplete) {
      const plays = last === 0 ? 1 : loop || Number.POSITIVE_INFINITY;
      if (elapsed >= duration * plays - (spans[last] ?? 0)) return [last, Number.POSITIVE_INFINITY];
    }
    let left = isComplete ? elapsed % duration : elapsed;
    for (const [index, span] of spans.entries()) {
      if (left < span) return [index, span - left];
      left -= span;
    }
    return [last, shownFor(0)];
  }
}

/** The loader's side of an animation, which it adds to. */
export class GrowingAnimation implements Animation {
  readonly width: number;
  readonly height: number;
  readonly staticImage: Pixbuf;
  readonly frames: AnimationFrame[] = [];
  isStaticImage = true;
  isComplete = false;
  loop = 0;

  constructor(staticImage: Pixbuf) {
    this.width = staticImage.width;
    this.height = staticImage.height;
    this.staticImage = staticImage;
  }

  get delays(): number[] {
    return this.frames.map((frame) => frame.delay);
  }

  iterate(startTime: number = Date.now()): AnimationIterator {
    return new Playhead(this, startTime);
  }
}
