#pragma once

#include <vector>

#include "core/byte_writer.h"
#include "formats/psd/colour_space.h"
#include "picture/libvips.h"

namespace pixmill::psd {

/// The samples of one channel as a file stores them, before compression.
struct ChannelSamples {
  Buffer samples;
  Size size;
  int depth = 8;
};

enum class Alpha {
  /// The picture is laid on white.
  Without,
  With,
  /// As in a flat picture: the colours are laid on white, and alpha is there too.
  Matted,
};

/// A picture of any kind in this space: its colour channels, then alpha.
std::vector<ChannelSamples> planesOf(const VImage& picture, const ColourSpace& space, Alpha alpha, Context& context);
/// The first band, as a mask.
ChannelSamples maskPlaneOf(const VImage& picture, int depth, Context& context);

/// A layer's channel, starting with its `Compression`.
Buffer packedChannel(ChannelSamples plane, bool large);
/// The flat picture's section.
Buffer packedMerged(const std::vector<ChannelSamples>& planes, bool large);
/// Stored channel data for a file whose row lengths have the other width. `rowCount` is of all channels together.
Buffer withOtherRowLengths(ByteSpan data, uint64_t rowCount, bool toLarge);

}  // namespace pixmill::psd
