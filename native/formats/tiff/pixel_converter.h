#pragma once

#include <array>
#include <cmath>

#include "formats/tiff/page.h"

namespace pixmill::tiff {

/// The restored rows of the samples that are shown: those of colour, then alpha. In interleaved pixels all are one row.
using SampleRows = std::array<const uint8_t*, 5>;

/// How floating-point samples become brightness.
struct FloatScale {
  double black = 0;
  double white = 1;
  /// They are light, and get sRGB's curve.
  bool isLinear = false;
};

/// What the colour samples of a floating-point page hold, as far as they have been shown.
class FloatSurvey {
 public:
  /// `noData` is the value that marks a gap in a map.
  explicit FloatSurvey(double noData) : noData_(noData) {}

  void add(const Page& page, const SampleRows& rows, int width);
  /// Whether they are measurements, such as heights, rather than brightness from 0 to 1.
  bool areMeasurements() const { return outside_ > inside_; }
  FloatScale range() const { return least_ < most_ ? FloatScale{least_, most_} : FloatScale{}; }

 private:
  double noData_;
  double least_ = HUGE_VAL;
  double most_ = -HUGE_VAL;
  uint64_t inside_ = 0;
  uint64_t outside_ = 0;
};

/// Whether restored rows are pixels of `Page::layout` already.
bool isStoredAsShown(const Page& page);
/// Makes `width` pixels of `layout`, which is the page's. `Buffer::kSlack` bytes after each row are readable.
void convertRow(const Page& page, const PixelLayout& layout, const FloatScale& scale, const SampleRows& rows, int width,
                uint8_t* pixels);

}  // namespace pixmill::tiff
