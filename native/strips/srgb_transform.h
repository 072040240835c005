#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/batch_cache.h"
#include "metadata/icc.h"
#include "strips/strip_source.h"

namespace pixmill {

/// Converts from a matrix profile, such as Display P3 or Adobe RGB, to sRGB, by table look-ups and additions alone.
class SrgbTransform {
 public:
  /// Made once per batch. Null for a profile of another kind, or one whose colours are out of all reason.
  static std::shared_ptr<const SrgbTransform> from(ByteSpan profile, BatchCache& cache);

  /// The stage that converts planes of 8-bit RGB. Alpha stays.
  static Strips applied(std::shared_ptr<const SrgbTransform> transform, Strips rgb);

 private:
  bool prepare(const MatrixProfile& profile);
  void convertRow(const uint8_t* const* rgb, int width, uint8_t* const* out) const;

  /// What each value of each channel adds to linear red, green and blue, in three fields of one word.
  std::array<std::array<uint64_t, 256>, 3> shares_{};
  /// From a field's sum to the sRGB value, clipping included.
  std::vector<uint8_t> encoded_;
};

}  // namespace pixmill
