#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/bytes.h"

namespace pixmill::heif {

/// One box of an ISO base media file, which HEIF, AVIF, MP4 and JPEG 2000 all are. It points into the given bytes.
struct Box {
  std::string_view type;
  ByteSpan contents;
};

/// Throws `truncated` or `corrupt` unless the boxes fill the bytes exactly.
std::vector<Box> boxesIn(ByteSpan bytes);

/// An MP4 or QuickTime file of the same length, with free space where its user data and metadata were.
/// Empty when it is damaged, or has a track of positions.
std::optional<Buffer> videoWithoutMetadata(ByteSpan video);

}  // namespace pixmill::heif
