#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "formats/webp/visibility.h"

namespace pixmill::webp {

/// The steps for a block's first coefficient, and for its others.
using Steps = std::array<int, 2>;

struct Segment {
  /// VP8's quantiser index, 0 to 127.
  int index = 0;
  int filterLevel = 0;
  Steps luma{};
  Steps means{};
  Steps chroma{};
};

/// Beside the quantiser index of luma's later coefficients: those of its first, of the means and of chroma.
using IndexOffsets = std::array<int, 5>;
/// What the encoder uses. Chroma's mean is finer, since steps of colour show in a sky.
inline constexpr IndexOffsets kIndexOffsets{0, 0, 0, -4, -2};

/// The steps for a quantiser index, with the filter level that the encoder gives it.
Segment segmentAt(int index, const IndexOffsets& offsets);

/// Macroblocks sorted by how busy they are: the calm ones, where errors show most, get the finest steps.
struct Segmentation {
  std::array<Segment, 4> segments;
  /// Row by row.
  std::vector<uint8_t> ofMacroblocks;
};

inline Size macroblocksIn(Size size) { return {(size.width + 15) / 16, (size.height + 15) / 16}; }

/// `quality` is 0 to 100, and gives about the size that libwebp gives.
Segmentation segment(const Plane& luma, std::span<const Visibility> visibility, int quality);

}  // namespace pixmill::webp
