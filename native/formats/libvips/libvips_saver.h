#pragma once

#include <functional>

#include "formats/format.h"
#include "picture/libvips.h"

namespace pixmill {

/// Calls a libvips saver with the request's pages as one picture, and with options that keep the request's metadata.
using LibvipsSaver = std::function<void(const VImage& picture, const vips::VTarget& target, vips::VOption* options)>;

void saveThroughLibvips(const SaveRequest& request, Target& target, Context& context, const LibvipsSaver& save);

/// The same for one page, and an encoder that cannot be stopped. A cancelled job leaves it to finish by itself, so
/// `save` must own all that it uses.
void saveAbandonably(const VImage& page, const SaveRequest& request, Target& target, Context& context,
                     LibvipsSaver save);

/// Refuses a picture with a side longer than the format can state.
void checkLongestSide(const FormatInfo& format, Size size, int longest);

}  // namespace pixmill
