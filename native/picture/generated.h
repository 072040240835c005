#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "picture/libvips.h"

namespace pixmill {

/// For a filler to throw when libvips has failed to give it an input, and has said why.
struct InputFailed {};

/// One thread's way to compute parts of a picture.
class RegionFiller {
 public:
  virtual ~RegionFiller() = default;
  /// `first` is the top left pixel of `area`. An exception fails whatever is reading the picture.
  virtual void fill(const Rect& area, uint8_t* first, size_t stride) = 0;
};

/// A grey or RGB picture that is computed where it is read. It keeps `newFiller` and the `inputs` that the fillers
/// read.
VImage generatedPicture(Size size, int bands, VipsBandFormat format, const std::vector<VImage>& inputs,
                        std::function<std::unique_ptr<RegionFiller>()> newFiller);

/// The height of an XCF tile. Rows that start at a multiple of it decode nothing twice.
constexpr int kDirectBandHeight = 64;

/// Whether a picture came straight from `generatedPicture`, without inputs.
bool isDirect(const VImage& picture);
/// Computes rows of such a picture into tightly packed samples, sparing the threads and the copy of a libvips pipeline.
void generateDirectly(const VImage& picture, int top, int rows, uint8_t* samples, Context& context);

}  // namespace pixmill
