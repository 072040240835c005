#pragma once

#include "formats/psd/colour_space.h"
#include "picture/libvips.h"

namespace pixmill::psd {

/// Whether the flat picture's first extra channel is its transparency, rather than a saved selection or an ink.
bool hasMergedAlpha(const File& file, const ColourSpace& space);
/// False for the placeholder that is written without "Maximize Compatibility", and by libraries that cannot render.
bool hasRealMerged(const File& file);

VImage mergedPicture(const File& file, const ColourSpace& space, Context& context);
/// The record's bounds are not empty.
VImage layerPicture(const File& file, const ColourSpace& space, const Record& record, Context& context);
/// One channel as a grey picture of 8 or 16 bits.
VImage maskPicture(const File& file, const Channel& channel, Size size, Context& context);

}  // namespace pixmill::psd
