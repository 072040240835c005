#pragma once

#include <optional>

#include "formats/tiff/jpeg_segments.h"

namespace pixmill::tiff {

/// The strips or tiles of one page. Safe on any thread.
class Segments {
 public:
  /// Throws `truncated` if any of them lies past the end of the file.
  Segments(Page page, const Structure& file, const Directory& fields, Source source, Context& context);
  Segments(const Segments&) = delete;
  Segments& operator=(const Segments&) = delete;

  const Page& page() const { return page_; }
  /// Of the pieces that are read: the segments themselves, or a few rows of an uncompressed one.
  Size pieceSize() const { return {page_.segmentSize.width, pieceHeight_}; }
  /// The piece that begins at this pixel, cut to the page.
  Rect pieceAt(int x, int y) const;
  /// The decompressed rows of a piece, `Page::storedRowBytes` apart. Each still has to go through `restoreRow`.
  SharedBytes read(const Rect& piece, int plane, Context& context) const;
  /// Undoes the predictor and the byte order for the first `width` pixels. `scratch` and `out` are apart from `row`.
  void restoreRow(const uint8_t* row, int width, Buffer& scratch, uint8_t* out) const;

 private:
  SharedBytes storedBytes(uint64_t offset, uint64_t length) const;
  size_t bytesOf(int rows) const;
  SharedBytes withFullChroma(ByteSpan blocks, int rows) const;
  SharedBytes decodeWebp(ByteSpan stored, int rows) const;

  Page page_;
  Source source_;
  std::vector<uint64_t> offsets_;
  std::vector<uint64_t> lengths_;
  std::optional<JpegSegments> jpeg_;
  bool hasChromaBlocks_;
  int pieceHeight_;
};

/// The rows that `Segments` reads at a time.
int pieceHeightOf(const Page& page);

}  // namespace pixmill::tiff
