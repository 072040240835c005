#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/bytes.h"
#include "formats/webp/bool_writer.h"
#include "formats/webp/vp8_tables.h"
#include "kernels/vp8_macroblocks.h"

namespace pixmill::webp {

/// A frame's coefficients as binary decisions, kept until the probabilities that suit them are known.
class Tokens {
 public:
  Tokens(int columns, int rows) : above_(columns), left_(rows), rows_(rows) {}

  /// Macroblocks may come in any order in which those above and on the left come first.
  /// False when it has no coefficient, and must be marked as skipped.
  bool add(int x, int y, const vp8::Solutions& solutions, int lane);
  /// For a macroblock that is not split and has no coefficient.
  void skip(int x, int y) { above_[x] = left_[y] = {}; }

  /// Puts the probabilities in the frame's header, and gives the partition of coefficients.
  std::vector<uint8_t> write(BoolWriter& header) const;

 private:
  /// Which blocks along a side have coefficients: 4 of Y, 2 of Cb, 2 of Cr, and the block of means.
  using Side = std::array<bool, 9>;

  std::vector<Side> above_;
  std::vector<Side> left_;
  /// Each decision is 16 bits: twice its branch, plus the bit.
  std::vector<Buffer> rows_;
};

}  // namespace pixmill::webp
