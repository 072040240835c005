#include "formats/jpeg/aliasing_watch.h"

#include <algorithm>

#include "formats/format.h"

namespace pixmill::jpeg {
namespace {

/// That of stripes which swing by about 16 levels. What is left of fainter ones does not show.
constexpr int16_t kLeastCoefficient = 36;
constexpr int kRowsOfAPattern = 3;

std::array<int16_t, kGroupBlocks> peaksOf(const int16_t* group, const std::array<int16_t, kGroupArea>& quant) {
  std::array<int16_t, kGroupBlocks> peaks{};
  kernels<JpegIdctKernels>().peaks(group, quant.data(), peaks.data());
  return peaks;
}

}  // namespace

AliasingWatch::AliasingWatch(const QuantTable& quant, int shrink) {
  const int side = kBlockSide / shrink;
  for (int position = 1; position < kBlockArea; position++) {
    const int frequency = std::max(kZigzag[position] / kBlockSide, kZigzag[position] % kBlockSide);
    for (int block = 0; block < kGroupBlocks; block++) {
      const int place = groupedIndex(block, kZigzag[position]);
      if (frequency > side) folded_[place] = static_cast<int16_t>(quant[position]);
      if (frequency <= side / 2) kept_[place] = static_cast<int16_t>(quant[position]);
    }
  }
}

void AliasingWatch::look(const int16_t* coefficients, int count, int column, int row) {
  const int first = column / kGroupBlocks;
  const int end = first + divideRoundingUp(count, kGroupBlocks);
  if (std::ssize(streaks_) < end) streaks_.resize(end);
  for (int group = first; group < end; group++, coefficients += kGroupArea) {
    uint8_t& streak = streaks_[group];
    if (streak == 0 && (row % 4 != 0 || (group + row / 4) % 2 != 0)) continue;
    streak = isPatterned(coefficients) ? streak + 1 : 0;
    if (streak == kRowsOfAPattern) throw Aliasing();
  }
}

bool AliasingWatch::isPatterned(const int16_t* group) const {
  const auto folded = peaksOf(group, folded_);
  if (std::ranges::max(folded) < kLeastCoefficient) return false;
  const auto kept = peaksOf(group, kept_);
  int patterned = 0;
  for (int block = 0; block < kGroupBlocks; block++)
    patterned += folded[block] >= std::max(kLeastCoefficient, kept[block]) ? 1 : 0;
  return patterned >= kGroupBlocks - 1;
}

}  // namespace pixmill::jpeg
