#pragma once

#include <optional>

#include "core/source.h"
#include "formats/header.h"
#include "formats/jpeg/frame.h"
#include "formats/jpeg/segments.h"

namespace pixmill {
class Reader;
}

namespace pixmill::jpeg {

/// What the segments before the first scan say.
struct Description {
  Header header;
  Frame frame;
  /// The segment that lists the pictures after this one.
  std::optional<Segment> pictureIndex;
};

ColourModel modelOf(Colours colours);

/// Reads only the segments that it needs. Throws `truncated`, `corrupt` or `unsupported-feature`.
Description describe(const Source& source);

/// The frame of an open input, or null when it is no JPEG.
const Frame* frameOf(const Reader& reader);

}  // namespace pixmill::jpeg
