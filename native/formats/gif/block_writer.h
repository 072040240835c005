#pragma once

#include "core/context.h"
#include "core/plane.h"
#include "core/target.h"
#include "formats/gif/gif_parser.h"
#include "formats/palette/colour_map.h"

// The blocks of GIF89a.
namespace pixmill::gif {

inline constexpr int kLongestSide = 65535;

/// `plays` is 0 for ever.
void writeStart(Size screen, const palette::Colours& global, int plays, Target& target);
/// `frame.delay` is a whole number of hundredths, and `frame.rootBits` is not used.
void writeFrame(const GifFrame& frame, const Plane& indices, const palette::Colours& colours, bool isLocal,
                Target& target, Context& context);
void writeComment(std::string_view text, Target& target);
void writeEnd(Target& target);

}  // namespace pixmill::gif
