#pragma once

#include "core/source.h"
#include "formats/header.h"
#include "formats/jpeg/frame.h"

namespace pixmill {
class Reader;
}

namespace pixmill::jpeg {

/// What the segments before the first scan say.
struct Description {
  Header header;
  Frame frame;
};

ColourModel modelOf(Colours colours);

/// Reads only the segments that it needs. Throws `truncated`, `corrupt` or `unsupported-feature`.
Description describe(const Source& source);

/// The frame of an open input, or null when it is no JPEG.
const Frame* frameOf(const Reader& reader);

}  // namespace pixmill::jpeg
