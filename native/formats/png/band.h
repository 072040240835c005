#pragma once

#include <cstdint>

#include "core/bytes.h"
#include "formats/png/deflate/matcher.h"
#include "kernels/png_filters.h"

namespace pixmill::png {

/// Some rows as the file stores them, not yet filtered. A band is compressed apart from all others.
struct Band {
  const uint8_t* first;
  size_t stride;
  /// The row before the first; zeros at the top of a picture.
  const uint8_t* above;
  size_t length;
  int count;
  /// Bytes per pixel, at least 1.
  int step;

  const uint8_t* row(int y) const { return y < 0 ? above : first + stride * y; }
  Band part(int top, int rows) const { return {row(top), stride, row(top - 1), length, rows, step}; }
  size_t filteredBytes() const { return (length + 1) * count; }
  Buffer filtered(PngFilter filter) const;
  /// `filtered` comes from this band; its first `historyRows` are only there to be referred to.
  Phrases phrasesIn(const Buffer& filtered, const Search& search, int historyRows = 0) const {
    return findPhrases({filtered.span(), length + 1, static_cast<size_t>(step), (length + 1) * historyRows}, search);
  }
};

}  // namespace pixmill::png
