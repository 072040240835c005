#include "kernels/interleave.h"

#include <algorithm>
#include <cstring>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

constexpr hn::ScalableTag<uint8_t> d;
constexpr int kLanes = hn::MaxLanes(d);

// In both, the last vector overlaps the one before it, so that it ends with the row.

void split(const uint8_t* pixels, int channels, int width, uint8_t* const* planes) {
  if (channels == 1) return static_cast<void>(std::memcpy(planes[0], pixels, width));
  if (width < kLanes) return kernelsAt<InterleaveKernels>(SimdLevel::portable).split(pixels, channels, width, planes);
  for (int next = 0; next < width; next += kLanes) {
    const int x = std::min(next, width - kLanes);
    hn::Vec<decltype(d)> first, second, third, fourth;
    if (channels == 2) {
      hn::LoadInterleaved2(d, pixels + x * 2, first, second);
    } else if (channels == 3) {
      hn::LoadInterleaved3(d, pixels + x * 3, first, second, third);
      hn::StoreU(third, d, planes[2] + x);
    } else {
      hn::LoadInterleaved4(d, pixels + x * 4, first, second, third, fourth);
      hn::StoreU(third, d, planes[2] + x);
      hn::StoreU(fourth, d, planes[3] + x);
    }
    hn::StoreU(first, d, planes[0] + x);
    hn::StoreU(second, d, planes[1] + x);
  }
}

void merge(const uint8_t* const* planes, int channels, int width, uint8_t* pixels) {
  if (channels == 1) return static_cast<void>(std::memcpy(pixels, planes[0], width));
  if (width < kLanes) return kernelsAt<InterleaveKernels>(SimdLevel::portable).merge(planes, channels, width, pixels);
  for (int next = 0; next < width; next += kLanes) {
    const int x = std::min(next, width - kLanes);
    const auto first = hn::LoadU(d, planes[0] + x);
    const auto second = hn::LoadU(d, planes[1] + x);
    if (channels == 2) {
      hn::StoreInterleaved2(first, second, d, pixels + x * 2);
    } else if (channels == 3) {
      hn::StoreInterleaved3(first, second, hn::LoadU(d, planes[2] + x), d, pixels + x * 3);
    } else {
      hn::StoreInterleaved4(first, second, hn::LoadU(d, planes[2] + x), hn::LoadU(d, planes[3] + x), d, pixels + x * 4);
    }
  }
}

void narrow(const uint8_t* samples, size_t count, uint8_t* out) {
  constexpr hn::ScalableTag<uint16_t> d16;
  constexpr hn::Half<decltype(d)> dNarrow;
  size_t i = 0;
  for (; i + kLanes / 2 <= count; i += kLanes / 2) {
    const auto raised = hn::SaturatedAdd(hn::BitCast(d16, hn::LoadU(d, samples + i * 2)), hn::Set(d16, 128));
    const auto over257 = hn::ShiftRight<8>(hn::Sub(raised, hn::ShiftRight<8>(raised)));
    hn::StoreU(hn::TruncateTo(dNarrow, over257), dNarrow, out + i);
  }
  kernelsAt<InterleaveKernels>(SimdLevel::portable).narrow(samples + i * 2, count - i, out + i);
}

PIXMILL_SIMD_END(InterleaveKernels, .split = split, .merge = merge, .narrow = narrow)
