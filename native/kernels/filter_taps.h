#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace pixmill {

enum class Filter { Linear, Cubic, Mitchell, Lanczos2, Lanczos3 };

/// One direction of a resize, in source samples. Sample `i` covers `i` to `i + 1`.
struct Axis {
  /// The part that the output shows.
  double start = 0;
  double length = 0;
  /// The samples that may be read, `end` excluded. The outermost stand for all beyond them.
  int begin = 0;
  int end = 0;
  /// Output samples.
  int count = 0;
  /// How much of the first and of the last output sample lies outside the picture, as at an odd edge of chroma.
  double firstOverhang = 0;
  double lastOverhang = 0;

  static Axis whole(int length) { return {0, static_cast<double>(length), 0, length, length}; }

  /// Source samples per output sample.
  double ratio() const { return length / count; }
  /// Whether each output sample is one source sample.
  bool isCopy() const;
  bool operator==(const Axis&) const = default;
};

/// For each output sample, `count` fixed-point weights for the source samples from `origin + firsts[i]` on.
struct FilterTaps {
  int origin = 0;
  /// The source samples from `origin` on that have any weight.
  int span = 0;
  /// Even.
  int count = 0;
  std::vector<int32_t> firsts;
  std::vector<int16_t> weights;
};

// Each thread keeps its latest taps, since both chroma planes need the same, and so do most pictures of a batch.

/// As `RowTaps` needs them.
std::shared_ptr<const FilterTaps> rowTapsFor(const Axis& axis, Filter filter);
/// As `ColumnTaps` needs them.
std::shared_ptr<const FilterTaps> columnTapsFor(const Axis& axis, Filter filter);

}  // namespace pixmill
