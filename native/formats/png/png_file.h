#pragma once

#include "core/context.h"
#include "core/error.h"
#include "core/source.h"
#include "formats/png/description.h"
#include "formats/png/scanlines.h"

namespace pixmill {
class Reader;
}

namespace pixmill::png {

/// A PNG whose chunks have been read, and none of its pixels. Safe on any thread; libvips plays no part.
class PngFile {
 public:
  explicit PngFile(Source source);

  const Source& source() const { return source_; }
  const Description& description() const { return description_; }
  const Header& header() const { return description_.header(); }
  /// The frames of an animation must be composed; a `RowReader` gives only their own rectangles.
  bool isAnimated() const { return description_.isAnimated(); }

 private:
  Source source_;
  Description description_;
};

/// The file behind a reader of the png format, or null for any other reader.
const PngFile* pngFileOf(const Reader& reader);

/// Streams the final rows of a picture from top to bottom, in stored orientation: grey or RGB, with or without
/// alpha, 8 bit or 16 in the machine's byte order. It holds a few rows only, unless the file is interlaced.
///
///     RowReader rows(file, context);
///     for (int y = 0; y < rows.layout().size.height; y++) use(rows.next());
class RowReader {
 public:
  RowReader(const PngFile& file, Context& context, int frame = 0);

  const FrameLayout& layout() const { return layout_; }
  /// Valid until the next call, with `Buffer::kSlack` readable bytes after it. Throws `truncated`, `corrupt` or
  /// `cancelled`; the checksums are tested with the last row.
  const uint8_t* next();

 private:
  Scanlines::Rows nextRows();
  bool feedMore();
  void checkEnd();
  Error missingData() const;

  const PngFile& file_;
  Context& context_;
  FrameLayout layout_;
  Scanlines scanlines_;
  ChunkStream chunks_;
  uint64_t offset_;
  int y_ = 0;
  bool isPastData_ = false;
};

}  // namespace pixmill::png
