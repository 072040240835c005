import { flatten } from '../../document/graph.js';
import { fields, ifObject, integer, named, number } from '../checks.js';
import { BLACK, type Colour, colour } from '../colour.js';
import { bool } from '../constants.js';
import { inkFor, shownOn } from '../geometry.js';
import { inputFrom, type SharpInput, type SharpOptions } from '../input-options.js';
import { partOver } from '../open.js';
import { type Picture, spaceFor, spaceNamed } from '../picture.js';
import { at, type Change, eachInTime, failure, mapPages, type Settings, type Step } from '../settings.js';

export type FlattenOptions = { background?: Colour | undefined };
type Operand = SharpInput | SharpOptions;

const CHANNELS = { red: 0, green: 1, blue: 2, alpha: 3 } as const;
const operator = named(bool);

const asGrey = (band: Picture): Picture => band.tagged(spaceFor(true, band.isDeep));

const joinChannel: Step = async (pages, { open, settings: { joinedChannels = [], space = 'srgb' } }) => {
  const others = await Promise.all(joinedChannels.map(open));
  return mapPages(pages, (page, index) => {
    const joined = page.join(...others.map((other) => partOver(other, page, index, pages.length)));
    return joined.traits.bands < spaceNamed(space).colours || page.isDeep
      ? joined.tagged(spaceFor(joined.traits.bands < 3, page.isDeep))
      : joined.tagged(space);
  });
};

export const CHANNEL_METHODS = {
  /** Lays the picture on a background, black unless given, which leaves no alpha. */
  flatten(options?: boolean | FlattenOptions): Change {
    const { background = BLACK } = ifObject(fields({ background: colour }), options, 'flatten');
    const step = eachInTime(async (picture, run) => {
      if (!picture.hasAlpha || picture.traits.impliesAlpha) return picture.withoutAlpha();
      const changes = { bands: picture.traits.bands - 1 };
      if (picture.fitsEngine && picture.traits.space !== 'cmyk')
        return picture.through((pixels) => flatten(pixels, shownOn(picture, background)), changes);
      return picture.call('flatten', { background: (await inkFor(picture, background, run)).slice(0, -1) }, changes);
    });
    return { steps: { flatten: options === false ? undefined : step } };
  },

  /** Makes white transparent. */
  unflatten: (): Change =>
    at('unflatten', (picture) => {
      const colours = picture.withoutAlpha();
      const isNotWhite = colours
        .call('relational_const', { relational: 'less', c: [picture.opaque] }, { format: 'uchar' })
        .call('bandbool', { boolean: 'or' }, { bands: 1 });
      const { alpha } = picture.withAlpha();
      const args = {
        in: undefined,
        cond: isNotWhite.term,
        in1: alpha.term,
        in2: alpha.linear([0], [0]).cast(alpha.traits.format).term,
      };
      return colours.join(alpha.call('ifthenelse', args));
    }),

  /** Drops the alpha channel, if there is one. */
  removeAlpha: (): Change => at('removeAlpha', (picture) => picture.withoutAlpha()),

  /** Adds an alpha channel where there is none: opaque, or of this level from 0 to 1. */
  ensureAlpha(alpha?: number): Change {
    const level = number(0, 1)(alpha ?? 1, 'alpha');
    return at('ensureAlpha', (picture) => picture.withAlpha(level));
  },

  /** Keeps one channel, as grey. */
  extractChannel(channel: 0 | 1 | 2 | 3 | keyof typeof CHANNELS): Change {
    const index =
      typeof channel === 'string' ? named(CHANNELS)(channel, 'the channel') : integer(0, 4)(channel, 'the channel');
    return at('extractChannel', (picture) => {
      const { bands } = picture.traits;
      if (index < bands) return asGrey(picture.bands(index));
      if (index === CHANNELS.alpha && picture.hasAlpha) return asGrey(picture.alpha);
      throw failure(`extractChannel: the picture has channels 0 to ${bands - 1}, and no channel ${index}`);
    });
  },

  /** Appends the channels of other pictures. The output's colour space says what they mean. */
  joinChannel(this: Settings, images: Operand | readonly Operand[], options?: SharpOptions): Change {
    const added = (Array.isArray(images) ? images : [images]).map((image) => inputFrom(image, options));
    return { joinedChannels: [...(this.joinedChannels ?? []), ...added], steps: { joinChannel } };
  },

  /** Combines all channels into one, bit by bit. */
  bandbool(operation: keyof typeof bool): Change {
    const args = { boolean: operator(operation, 'the operation') };
    return at('bandbool', (picture) => asGrey(picture.call('bandbool', args, { bands: 1 })));
  },

  /** Combines the picture with another, bit by bit. */
  boolean(operand: Operand, operation: keyof typeof bool, options?: SharpOptions): Change {
    const input = inputFrom(operand, options);
    const boolean = operator(operation, 'the operation');
    const combine: Step = async (pages, run) => {
      const whole = await run.open(input);
      return mapPages(pages, (page, index) => {
        const other = partOver(whole, page, index, pages.length);
        const { width, height, format } = page.join(other).traits;
        const { bands, space } = (other.traits.bands > page.traits.bands ? other : page).traits;
        const args = { in: undefined, left: page.term, right: other.term, boolean };
        return page.call('boolean', args, { width, height, format, bands }).tagged(space);
      });
    };
    return { steps: { boolean: combine } };
  },
};
