#pragma once

#include <vector>

#include "core/pixel_layout.h"
#include "picture/libvips.h"

namespace pixmill {

/// sRGB red, green, blue and alpha, from 0 to 255.
using Colour = std::vector<double>;

SharedBytes profileOf(const VImage& picture);
/// True for no profile too. It warns of one that does not fit.
bool profileFits(ByteSpan profile, ColourModel model, Context& context);
/// Attaches a profile if it fits the picture's channels; otherwise warns and leaves the picture without one.
VImage withProfile(const VImage& picture, ByteSpan profile, Context& context);

/// `destination` is one of libvips's built-in names, or a path.
VImage transformed(const VImage& picture, const std::string& destination, VipsIntent intent = VIPS_INTENT_PERCEPTUAL);
/// Converts, and leaves no profile attached. Grey without a profile stays grey.
VImage toSrgb(const VImage& picture, Context& context);
/// Converts to this profile and attaches it; an empty one means sRGB.
VImage toProfile(const VImage& picture, ByteSpan profile, Context& context);

/// Converts to the inks of a CMYK picture.
VImage toInksOf(const VImage& cmyk, const VImage& picture, Context& context);
/// In sRGB if it is CMYK, unless it `keepsInks`.
VImage paintable(const VImage& picture, bool keepsInks, Context& context);

/// The picture, in RGB if it was grey and `colour` is not.
VImage ableToShow(const VImage& picture, const Colour& colour, Context& context);
/// `colour` in the picture's profile and depth, one value per colour band. The picture comes from `ableToShow`.
std::vector<double> inkFor(const VImage& picture, const Colour& colour, Context& context);
/// Removes alpha by laying the picture on a colour.
VImage flattened(const VImage& picture, const Colour& background, Context& context);

}  // namespace pixmill
