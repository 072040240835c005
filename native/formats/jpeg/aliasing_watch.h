#pragma once

#include <vector>

#include "formats/jpeg/frame.h"
#include "kernels/jpeg_idct.h"

namespace pixmill::jpeg {

/// Looks out for patterns that a reduced transform turns into moire: areas where a strong frequency that it folds over
/// outweighs those that it keeps, as it does in stripes and not at an edge. It samples one group of blocks in eight.
class AliasingWatch {
 public:
  /// `shrink` is 2 or 4.
  AliasingWatch(const QuantTable& quant, int shrink);

  /// Takes `count` blocks in groups, from this column and row of blocks on. Throws `Aliasing`.
  void look(const int16_t* coefficients, int count, int column, int row);

 private:
  bool isPatterned(const int16_t* group) const;

  /// By place in a group: the quantiser of each frequency that is folded over, or kept; 0 for the others.
  alignas(64) std::array<int16_t, kGroupArea> folded_{};
  alignas(64) std::array<int16_t, kGroupArea> kept_{};
  /// By column of groups: how many rows just above were patterned.
  std::vector<uint8_t> streaks_;
};

}  // namespace pixmill::jpeg
