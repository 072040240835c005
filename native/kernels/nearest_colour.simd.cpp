#include "kernels/nearest_colour.h"

#include <bit>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

constexpr hn::CappedTag<int32_t, ColourTable::kGroup> d;
constexpr hn::Repartition<int16_t, decltype(d)> d16;
constexpr int kLanes = hn::MaxLanes(d);

// Trying every entry has no branch to mispredict, and so beats a tree or a grid at this size.
uint8_t nearest(const ColourTable& table, ColourPoint colour) {
  static_assert(ColourTable::kQueryScale == 1 << 5);
  const auto halves = std::bit_cast<std::array<int32_t, 2>>(colour);
  const auto first = hn::ShiftLeft<5>(hn::BitCast(d16, hn::Set(d, halves[0])));
  const auto second = hn::ShiftLeft<5>(hn::BitCast(d16, hn::Set(d, halves[1])));
  const auto keysAt = [&](int i) HWY_ATTR {
    return hn::Load(d, &table.keys[i]) + hn::WidenMulPairwiseAdd(d, hn::Load(d16, &table.pairs[0][i * 2]), first) +
           hn::WidenMulPairwiseAdd(d, hn::Load(d16, &table.pairs[1][i * 2]), second);
  };
  auto least = hn::Set(d, INT32_MAX);
  for (int i = 0; i < table.count; i += 2 * kLanes) least = hn::Min(least, hn::Min(keysAt(i), keysAt(i + kLanes)));
  return static_cast<uint8_t>(hn::ReduceMin(d, least));
}

PIXMILL_SIMD_END(NearestColourKernels, .nearest = nearest)
