#pragma once

#include <array>
#include <functional>
#include <span>

#include "strips/strip_source.h"

namespace pixmill {

/// The new value of red, green or blue, from its old value alone. Both have 16 bits.
using ToneCurve = std::function<uint16_t(int channel, uint16_t value)>;

/// Any number of tone curves as one look-up for each 8-bit sample.
class ToneTable {
 public:
  /// The first is applied first. Nothing is rounded to 8 bits between them.
  explicit ToneTable(std::span<const ToneCurve> curves);

  /// Whether grey stays grey.
  bool isNeutral() const { return tables_[0] == tables_[1] && tables_[0] == tables_[2]; }
  /// Whether it comes to about the same before a shrink and after it, as levels do and a threshold does not.
  bool commutesWithAveraging() const;

  /// The stage, for a picture of 8 bits. Alpha stays.
  Strips applied(Strips picture) const;

 private:
  std::array<std::array<uint8_t, 256>, 3> tables_{};
};

}  // namespace pixmill
