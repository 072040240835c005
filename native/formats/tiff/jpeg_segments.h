#pragma once

#include "core/context.h"
#include "core/source.h"
#include "formats/tiff/page.h"

namespace pixmill::tiff {

/// Decodes the segments of a page in JPEG, old-style or new, by making a whole JPEG stream of each.
class JpegSegments {
 public:
  JpegSegments(const Page& page, const Structure& file, const Directory& fields, const Source& source);

  /// `visible` is the part of the segment that lies on the page. Rows are `Page::storedRowBytes` apart.
  Buffer decode(ByteSpan stored, Size visible, Context& context) const;

 private:
  void readOldStream(const Source& source, uint64_t offset);
  void readOldTables(const Structure& file, const Directory& fields, const Source& source);
  Buffer streamOf(ByteSpan stored, int rows) const;

  const Page& page_;
  /// Marker segments that every stream begins with.
  Buffer tables_;
  // Old-style JPEG has only entropy-coded data in its segments. These are what its frame and scan headers say after the
  // size and the length.
  Buffer components_;
  Buffer scan_;
};

}  // namespace pixmill::tiff
