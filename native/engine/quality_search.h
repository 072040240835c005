#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "formats/format.h"

namespace pixmill {

/// How far the search for the best quality that fits has come. Its caller does the encoding, wherever the encoder is.
struct QualitySearch {
  /// The setting to try now; empty when the search is over.
  std::optional<int> next;
  /// The best of the attempts so far, as an index into their sizes, and its setting.
  size_t best = 0;
  int setting = 0;
};

/// `sizes` are that of a first encode, which was too large, and those of the attempts that this function has asked for.
/// Throws `limit-exceeded` when nothing fits.
QualitySearch searchQuality(const QualityRange& range, uint64_t maxBytes, std::span<const uint64_t> sizes);

}  // namespace pixmill
