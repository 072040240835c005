#pragma once

#include <vector>

#include "core/value.h"
#include "formats/psd/colour_space.h"
#include "formats/psd/patterns.h"
#include "picture/libvips.h"

// What fills, strokes and effects are painted with: a colour, a gradient or a pattern. lib/engine/layer.ts has the
// type.

namespace pixmill::psd {

/// One grey, three RGB or four CMYK samples from 0 to 1, as the engine has them. Empty for an unknown kind of colour.
std::vector<float> colourFrom(const Value& descriptor, const ColourSpace& space);
/// The same from the ten bytes that older blocks hold.
std::vector<float> readColour(ByteReader& in, const ColourSpace& space);

/// Each is null for what cannot be drawn: a noise gradient, a pattern that the file lacks, an unknown kind of colour.
Value colourPaint(const Value& colour, const ColourSpace& space);
Value gradientPaint(const Value& settings, const ColourSpace& space);
Value patternPaint(const Value& settings, const Patterns& patterns);
/// Whichever of these the settings hold.
Value anyPaint(const Value& settings, const ColourSpace& space, const Patterns& patterns);

/// The `space` of a ramp for one of Photoshop's interpolation methods; null for the classic one.
Value mixingSpaceOf(std::string_view method, const ColourSpace& space);
bool isOpaque(const Value& paint);

/// Where a paint lies, in pixels of the picture that shows it.
struct PaintFrame {
  Size size;
  /// What a gradient spans. Without one, the picture is the gradient's ramp from left to right.
  Rect box;
  /// Where a pattern starts, and how much the layer is enlarged.
  Point origin;
  double scale = 1;
};

/// In the document's colours, with alpha.
VImage paintPicture(const Value& paint, const PaintFrame& frame, const ColourSpace& space, const Patterns& patterns,
                    Context& context);

}  // namespace pixmill::psd
