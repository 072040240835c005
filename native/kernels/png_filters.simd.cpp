#include <algorithm>
#include <cstring>
#include <type_traits>

#include "kernels/png_filters.h"
#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

constexpr hn::ScalableTag<uint8_t> d;
constexpr size_t kLanes = hn::MaxLanes(d);
using Bytes = hn::Vec<decltype(d)>;

// Paeth's choice without leaving 8 bits: the lower neighbour wins when the corner is in the top third of the range
// between the two or above it, and the higher one when it is in the bottom third or below.
HWY_INLINE Bytes paeth(Bytes left, Bytes up, Bytes corner) {
  const Bytes low = hn::Min(left, up);
  const Bytes high = hn::Max(left, up);
  const Bytes belowHigh = hn::SaturatedSub(high, corner);
  const Bytes aboveLow = hn::SaturatedSub(corner, low);
  const Bytes notHigh = hn::IfThenElse(hn::Le(belowHigh, hn::SaturatedSub(aboveLow, belowHigh)), low, corner);
  return hn::IfThenElse(hn::Le(aboveLow, hn::SaturatedSub(belowHigh, aboveLow)), high, notHigh);
}

HWY_INLINE Bytes average(Bytes left, Bytes up) { return hn::Not(hn::AverageRound(hn::Not(left), hn::Not(up))); }

template <PngFilter kFilter>
HWY_INLINE Bytes predicted(Bytes left, Bytes up, Bytes corner) {
  if (kFilter == PngFilter::Sub) return left;
  if (kFilter == PngFilter::Up) return up;
  return kFilter == PngFilter::Average ? average(left, up) : paeth(left, up, corner);
}

template <PngFilter kFilter>
void filterWith(const uint8_t* row, const uint8_t* above, size_t length, size_t step, uint8_t* out) {
  hn::StoreU(hn::Sub(hn::LoadU(d, row), predicted<kFilter>(hn::Zero(d), hn::LoadU(d, above), hn::Zero(d))), d, out);
  for (size_t i = step; i < length; i += kLanes) {
    const Bytes guess =
        predicted<kFilter>(hn::LoadU(d, row + i - step), hn::LoadU(d, above + i), hn::LoadU(d, above + i - step));
    hn::StoreU(hn::Sub(hn::LoadU(d, row + i), guess), d, out + i);
  }
}

void filterRow(PngFilter filter, const uint8_t* row, const uint8_t* above, size_t length, int step, uint8_t* out) {
  switch (filter) {
    case PngFilter::None: std::memcpy(out, row, length); break;
    case PngFilter::Sub: filterWith<PngFilter::Sub>(row, above, length, step, out); break;
    case PngFilter::Up: filterWith<PngFilter::Up>(row, above, length, step, out); break;
    case PngFilter::Average: filterWith<PngFilter::Average>(row, above, length, step, out); break;
    case PngFilter::Paeth: filterWith<PngFilter::Paeth>(row, above, length, step, out); break;
  }
}

/// One 16-byte block from each of `rows[0]`, `rows[kSkip]` and so on.
template <size_t kSkip, class Tag>
HWY_INLINE hn::Vec<Tag> loadBlocks(Tag tag, const uint8_t* const* rows, size_t offset) {
  if constexpr (hn::MaxLanes(Tag()) == 16) {
    return hn::LoadU(tag, rows[0] + offset);
  } else {
    constexpr hn::Half<Tag> half;
    return hn::Combine(tag, loadBlocks<kSkip>(half, rows + hn::MaxLanes(half) / 16 * kSkip, offset),
                       loadBlocks<kSkip>(half, rows, offset));
  }
}

template <size_t kSkip, class Tag>
HWY_INLINE void storeBlocks(hn::Vec<Tag> blocks, Tag tag, uint8_t* const* rows, size_t offset) {
  if constexpr (hn::MaxLanes(Tag()) == 16) {
    hn::StoreU(blocks, tag, rows[0] + offset);
  } else {
    constexpr hn::Half<Tag> half;
    storeBlocks<kSkip>(hn::UpperHalf(half, blocks), half, rows + hn::MaxLanes(half) / 16 * kSkip, offset);
    storeBlocks<kSkip>(hn::LowerHalf(half, blocks), half, rows, offset);
  }
}

template <class Lane>
HWY_INLINE void zip(Bytes& first, Bytes& second) {
  constexpr hn::ScalableTag<Lane> lanes;
  const auto a = hn::BitCast(lanes, first);
  const auto b = hn::BitCast(lanes, second);
  first = hn::BitCast(d, hn::InterleaveLower(lanes, a, b));
  second = hn::BitCast(d, hn::InterleaveUpper(lanes, a, b));
}

/// Within each block.
template <size_t kCount>
HWY_INLINE void transpose(Bytes (&v)[kCount]) {
  if constexpr (kCount == 2) {
    zip<uint64_t>(v[0], v[1]);
  } else {
    zip<uint32_t>(v[0], v[1]);
    zip<uint32_t>(v[2], v[3]);
    zip<uint64_t>(v[0], v[2]);
    zip<uint64_t>(v[1], v[3]);
    const Bytes second = v[2];
    v[2] = v[1];
    v[1] = second;
  }
}

/// A pixel needs its left and upper neighbours, so one row cannot be unfiltered in parallel. Several can: each lane
/// holds a pixel of another row, one pixel behind the row above it, and all move right together.
template <size_t kStep>
class Wavefront {
  using Lane = std::conditional_t<(kStep > 4), uint64_t, uint32_t>;
  static constexpr hn::ScalableTag<Lane> lanes{};
  static constexpr size_t kPerBlock = 16 / sizeof(Lane);

 public:
  static constexpr size_t kRows = kLanes / sizeof(Lane);

  static void unfilter(const FilteredPngRows& rows) {
    const uint8_t* from[kRows];
    uint8_t* to[kRows];
    uint8_t filters[kLanes];
    for (size_t lane = 0; lane < kRows; lane++) {
      // Spare lanes read the last row again, and write to the spare row after it.
      const size_t y = std::min<size_t>(lane, rows.count - 1);
      from[lane] = rows.filtered + (rows.length + 1 - kStep) * y + 1;
      to[lane] = rows.unfiltered + (lane == y ? (rows.stride - kStep) * y : rows.stride * rows.count);
      std::memset(filters + lane * sizeof(Lane), rows.filtered[(rows.length + 1) * y], sizeof(Lane));
    }
    sweep(from, to, rows.unfiltered - rows.stride, hn::LoadU(d, filters), rows.length / kStep + rows.count - 1);
  }

 private:
  /// Moves the pixels of each block from `fromStep` bytes apart to `toStep`.
  static HWY_INLINE Bytes spacing(size_t fromStep, size_t toStep) {
    HWY_ALIGN uint8_t order[16];
    for (size_t i = 0; i < 16; i++) order[i] = (i / toStep * fromStep + i % toStep) % 16;
    return hn::LoadDup128(d, order);
  }

  static HWY_INLINE Bytes maskOf(Bytes filters, PngFilter filter) {
    return hn::VecFromMask(d, hn::Eq(filters, hn::Set(d, static_cast<uint8_t>(filter))));
  }

  static HWY_INLINE Bytes movedDown(Bytes pixels, const uint8_t* top) {
    Lane pixel = 0;
    std::memcpy(&pixel, top, sizeof pixel);
    const auto first = hn::IfThenElseZero(hn::FirstN(lanes, 1), hn::Set(lanes, pixel));
    return hn::BitCast(d, hn::Or(hn::Slide1Up(lanes, hn::BitCast(lanes, pixels)), first));
  }

  static void sweep(const uint8_t* const* from, uint8_t* const* to, const uint8_t* above, Bytes filters, size_t moves) {
    const Bytes spread = spacing(kStep, sizeof(Lane));
    const Bytes close = spacing(sizeof(Lane), kStep);
    const Bytes isSub = maskOf(filters, PngFilter::Sub);
    const Bytes isUp = maskOf(filters, PngFilter::Up);
    const Bytes isAverage = maskOf(filters, PngFilter::Average);
    const Bytes isPaeth = maskOf(filters, PngFilter::Paeth);
    Bytes left = hn::Zero(d);
    Bytes corner = hn::Zero(d);
    for (size_t x = 0; x < moves; x += kPerBlock) {
      Bytes v[kPerBlock];
      HWY_UNROLL(4)
      for (size_t i = 0; i < kPerBlock; i++) {
        v[i] = loadBlocks<kPerBlock>(d, from + i, x * kStep);
        if (kStep != sizeof(Lane)) v[i] = hn::TableLookupBytes(v[i], spread);
      }
      transpose(v);
      HWY_UNROLL(4)
      for (size_t i = 0; i < kPerBlock; i++) {
        // Lanes that have not reached their row yet stay zero.
        if (HWY_UNLIKELY(x < kRows)) v[i] = hn::IfThenElseZero(hn::FirstN(d, (x + i + 1) * sizeof(Lane)), v[i]);
        const Bytes up = movedDown(left, above + (x + i) * kStep);
        const Bytes simple = hn::Or3(hn::And(isSub, left), hn::And(isUp, up), hn::And(isAverage, average(left, up)));
        v[i] = left = hn::Add(hn::Add(v[i], simple), hn::And(isPaeth, paeth(left, up, corner)));
        corner = up;
      }
      transpose(v);
      HWY_UNROLL(4)
      for (size_t i = 0; i < kPerBlock; i++) {
        if (kStep != sizeof(Lane)) v[i] = hn::TableLookupBytes(v[i], close);
        storeBlocks<kPerBlock>(v[i], d, to + i, x * kStep);
      }
    }
  }
};

template <size_t kStep>
void unfilterWith(FilteredPngRows rows) {
  for (int remaining = rows.count; remaining > 0; remaining -= rows.count) {
    const auto filter = static_cast<PngFilter>(rows.filtered[0]);
    rows.count = 1;
    if (filter == PngFilter::None) {
      std::memcpy(rows.unfiltered, rows.filtered + 1, rows.length);
    } else if (filter == PngFilter::Up) {
      const uint8_t* above = rows.unfiltered - rows.stride;
      for (size_t i = 0; i < rows.length; i += kLanes) {
        hn::StoreU(hn::Add(hn::LoadU(d, rows.filtered + 1 + i), hn::LoadU(d, above + i)), d, rows.unfiltered + i);
      }
    } else {
      rows.count = std::min<int>(remaining, Wavefront<kStep>::kRows);
      Wavefront<kStep>::unfilter(rows);
    }
    rows.filtered += (rows.length + 1) * rows.count;
    rows.unfiltered += rows.stride * rows.count;
  }
}

void unfilter(const FilteredPngRows& rows) {
  switch (rows.step) {
    case 1: unfilterWith<1>(rows); break;
    case 2: unfilterWith<2>(rows); break;
    case 3: unfilterWith<3>(rows); break;
    case 4: unfilterWith<4>(rows); break;
    case 6: unfilterWith<6>(rows); break;
    default: unfilterWith<8>(rows); break;
  }
}

PIXMILL_SIMD_END(PngFilterKernels, .unfilter = unfilter, .filter = filterRow)
