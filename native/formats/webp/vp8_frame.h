#pragma once

#include <array>
#include <vector>

#include "core/geometry.h"
#include "formats/webp/bool_reader.h"
#include "formats/webp/vp8_segments.h"
#include "formats/webp/vp8_tables.h"

namespace pixmill::webp {

/// The header of a VP8 key frame (RFC 6386, sections 9 and 19.2), with its partitions ready to be read.
struct Vp8Frame {
  /// `Buffer::kSlack` bytes after `data` are readable. Throws `corrupt`.
  explicit Vp8Frame(ByteSpan data);

  Size size;
  /// The rest of the first partition: the headers of the macroblocks.
  BoolReader modes;
  /// Rows of macroblocks take turns at these.
  std::vector<BoolReader> partitions;

  std::array<Segment, 4> segments;
  bool hasSegmentMap = false;
  std::array<uint8_t, 3> segmentProbabilities{255, 255, 255};
  bool maySkip = false;
  uint8_t skipProbability = 0;
  std::array<uint8_t, kTokenBranches> tokenProbabilities{};
};

}  // namespace pixmill::webp
