#pragma once

#include "core/plane.h"
#include "formats/jpeg/scans.h"
#include "kernels/jpeg_idct.h"

namespace pixmill::jpeg {

/// The inverse DCT of one component at one scale, and the layout of coefficients that it takes.
class BlockTransform {
 public:
  BlockTransform(const QuantTable& quant, int shrink);

  bool needsDetail() const { return side_ > 1; }
  /// The coefficients of a row of `count` blocks, padded to a multiple of 64 bytes.
  int rowLength(int count) const {
    return needsDetail() ? divideRoundingUp(count, kGroupBlocks) * kGroupArea : divideRoundingUp(count, 32) * 32;
  }
  /// Where in a row a coefficient goes. `position` is in the file's order, and 0 unless detail is needed.
  int indexOf(int block, int position) const { return needsDetail() ? groupedIndex(block, kZigzag[position]) : block; }

  /// Writes a row of blocks into a strip, at a place counted in blocks, and zeroes the coefficients.
  void run(int16_t* coefficients, int count, Plane& strip, int column, int row) const {
    transform_(coefficients, count, quant_.data(), strip.row(row * side_) + column * side_, strip.stride());
  }

 private:
  alignas(64) std::array<int16_t, kGroupArea> quant_{};
  JpegIdctKernels::Transform transform_;
  int side_;
};

}  // namespace pixmill::jpeg
