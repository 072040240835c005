#include "kernels/vp8_macroblocks.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#define VP8_INLINE inline
#define VP8_UNROLL

namespace pixmill {
namespace {

/// One lane, which wraps as the lanes of a vector do.
struct V {
  int16_t value;
};
using Mask = bool;
constexpr int kWidth = 1;

V splat(int value) { return {static_cast<int16_t>(value)}; }
uint32_t unsignedOf(V a) { return static_cast<uint16_t>(a.value); }
V load(const vp8::Lanes<uint8_t>& lanes, int lane) { return splat(lanes[lane]); }
V load(const vp8::Lanes<int16_t>& lanes, int lane) { return splat(lanes[lane]); }
void store(V a, vp8::Lanes<int16_t>& lanes, int lane) { lanes[lane] = a.value; }

V operator+(V a, V b) { return splat(a.value + b.value); }
V operator-(V a, V b) { return splat(a.value - b.value); }
V operator*(V a, V b) { return splat(a.value * b.value); }
V saturatedSum(V a, V b) { return splat(std::clamp(a.value + b.value, INT16_MIN, INT16_MAX)); }
V highProduct(V a, V b) { return splat((a.value * b.value) >> 16); }
V unsignedHighProduct(V a, V b) { return splat(static_cast<int>((unsignedOf(a) * unsignedOf(b)) >> 16)); }
V timesQ15(V a, V b) { return splat((a.value * b.value + (1 << 14)) >> 15); }
V absOf(V a) { return splat(std::abs(a.value)); }
V minOf(V a, V b) { return splat(std::min(a.value, b.value)); }
V maxOf(V a, V b) { return splat(std::max(a.value, b.value)); }
Mask isLess(V a, V b) { return a.value < b.value; }
Mask isEqual(V a, V b) { return a.value == b.value; }
V choose(Mask mask, V yes, V no) { return mask ? yes : no; }

template <int kBits>
V shiftedLeft(V a) {
  return splat(a.value * (1 << kBits));
}
template <int kBits>
V shiftedRight(V a) {
  return splat(a.value >> kBits);
}
template <int kBits>
V unsignedShiftedRight(V a) {
  return splat(static_cast<int>(unsignedOf(a) >> kBits));
}

#include "kernels/vp8_blocks-inl.h"
#include "kernels/vp8_search-inl.h"

/// One block of a plane of `side` samples that is predicted whole.
Block predictedWhole(int mode, const uint8_t* plane, int side, int left, int top, const vp8::Place& place) {
  const uint8_t* const above = plane - place.stride;
  int sum = 0;
  for (int i = 0; i < side; i++)
    sum += (place.hasAbove ? above[i] : 0) + (place.hasLeft ? plane[i * place.stride - 1] : 0);
  const int count = (place.hasAbove ? side : 0) + (place.hasLeft ? side : 0);
  Block block;
  for (int i = 0; i < 16; i++) {
    const int over = above[left + i % 4];
    const int beside = plane[(top + i / 4) * place.stride - 1];
    const std::array guesses{count == 0 ? 128 : (sum + count / 2) / count, over + beside - above[-1], over, beside};
    block[i] = clipped(splat(guesses[mode]));
  }
  return block;
}

void reconstruct(const vp8::Prediction& prediction, vp8::BlockLevels* levels, const vp8::BlockSteps& steps,
                 const vp8::Place& place) {
  for (int index = 0; index < vp8::kMeansBlock; index++) {
    const bool isLuma = index < vp8::kCbBlocks;
    uint8_t* const plane = place.planes[isLuma ? 0 : index / 4 - 3];
    const int left = (isLuma ? index % 4 : index % 2) * 4;
    const int top = (isLuma ? index / 4 : index / 2 % 2) * 4;
    uint8_t* const first = plane + top * place.stride + left;
    Block guess;
    if (isLuma && prediction.isSplit) {
      Rim rim;
      for (int i = 0; i < 4; i++) rim[3 - i] = splat(first[i * place.stride - 1]);
      for (int i = -1; i < 8; i++) rim[5 + i] = splat((left + i < 16 ? first : plane + left)[i - place.stride]);
      guess = predictedBlock(prediction.lumaModes[index], rim, paletteOf(rim));
    } else {
      guess = predictedWhole(isLuma ? prediction.lumaModes[0] : prediction.chromaMode, plane, isLuma ? 16 : 8, left,
                             top, place);
    }
    Block block;
    for (int i = 0; i < 16; i++)
      block[i] = splat(levels != nullptr ? std::exchange((*levels)[i][index], 0) * steps[i == 0 ? 0 : 1][index] : 0);
    block = reconstructed(block, guess);
    for (int i = 0; i < 16; i++) first[i / 4 * place.stride + i % 4] = static_cast<uint8_t>(block[i].value);
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(Vp8Kernels, .solve = solve, .reconstruct = reconstruct)

}  // namespace pixmill
