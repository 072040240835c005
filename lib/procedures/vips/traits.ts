import type { VipsInput, VipsOperation } from '../../engine/addon.js';

// What introspection does not tell about an operation, by its GObject class or its name.

const isAmong = ({ name, classes }: VipsOperation, kinds: string): boolean =>
  kinds.split(' ').some((kind) => kind === name || classes.includes(kind));

const CONVOLUTIONS = 'gaussblur conv conva convasep convf convi convsep';
const ON_COLOUR =
  'VipsUnary VipsEdge canny compass falsecolour gamma hist_equal hist_local maplut morph recomb scale sharpen stdif';

/** The input that the picture itself is given to. */
export const ownInputOf = ({ inputs }: VipsOperation): VipsInput | undefined =>
  inputs.find(({ type, required }) => required && (type === 'image' || type === 'images'));

export const isMatrix = ({ type, name }: VipsInput, operation: VipsOperation): boolean =>
  type === 'image' && (name === 'm' || (name === 'mask' && !isAmong(operation, 'VipsDraw')));

/** Where this is false, the engine is asked for the size. */
export const keepsSize = (operation: VipsOperation): boolean =>
  isAmong(
    operation,
    `${CONVOLUTIONS} ${ON_COLOUR} VipsColour VipsDraw cast colourspace extract_band flatten flip rank`,
  );

/**
 * Averages weight colour by alpha, to leave no fringes. Arithmetic and the like leave alpha as it is. Pictures that are
 * put together all get alpha, and colour, if one has it.
 */
export function alphaHandlingOf(operation: VipsOperation): 'weighted' | 'apart' | 'matched' | undefined {
  if (isAmong(operation, 'arrayjoin bandrank draw_image insert join match merge mosaic sum')) return 'matched';
  if (isAmong(operation, 'gaussblur resize reduce reduceh reducev shrink shrinkh shrinkv')) return 'weighted';
  return isAmong(operation, `${CONVOLUTIONS} ${ON_COLOUR} VipsBinary`) ? 'apart' : undefined;
}
