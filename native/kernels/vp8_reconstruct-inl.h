// The decoding of one macroblock in Highway. It follows vp8_blocks-inl.h. Modes pick from tables and never branch,
// since no processor can foresee them.

constexpr hn::Full128<uint8_t> d8;
constexpr hn::Full128<int16_t> d16;
using Bytes = hn::Vec<decltype(d8)>;
using Shuffle = std::array<uint8_t, 16>;
/// In a shuffle, it gives 0.
constexpr uint8_t kNoByte = 0x80;

HWY_INLINE Bytes bytesOf(const Shuffle& table) { return hn::LoadU(d8, table.data()); }
HWY_INLINE Bytes picked(Bytes from, const Shuffle& places) { return hn::TableLookupBytesOr0(from, bytesOf(places)); }
HWY_INLINE Bytes maskOf(bool isSet) { return hn::Set(d8, static_cast<uint8_t>(-static_cast<int>(isSet))); }

template <size_t kCount>
HWY_INLINE Bytes firstBytesAt(const uint8_t* from) {
  return hn::ZeroExtendResizeBitCast(d8, hn::FixedTag<uint8_t, kCount>(),
                                     hn::LoadU(hn::FixedTag<uint8_t, kCount>(), from));
}

/// By row of a block, then by block, then by column.
struct alignas(64) Residuals : std::array<std::array<int16_t, vp8::kLanes * 4>, 4> {};

/// All blocks side by side, one in each lane.
HWY_INLINE void transform(vp8::BlockLevels& levels, const vp8::BlockSteps& steps, Residuals& residuals) {
  for (int lane = 0; lane < vp8::kMeansBlock; lane += kWidth) {
    Block block;
    VP8_UNROLL
    for (int i = 0; i < 16; i++) {
      block[i] = load(levels[i], lane) * load(steps[i == 0 ? 0 : 1], lane);
      store(splat(0), levels[i], lane);
    }
    bothWays<inverseCosine>(block);
    VP8_UNROLL
    for (int y = 0; y < 4; y++) {
      hn::StoreInterleaved4(roundedDown<3>(block[y * 4]), roundedDown<3>(block[y * 4 + 1]),
                            roundedDown<3>(block[y * 4 + 2]), roundedDown<3>(block[y * 4 + 3]), d,
                            &residuals[y][lane * 4]);
    }
  }
}

HWY_INLINE Bytes corrected(Bytes guess, hn::Vec<decltype(d16)> lower, hn::Vec<decltype(d16)> upper) {
  const auto zero = hn::Zero(d8);
  return hn::OrderedDemote2To(d8, hn::BitCast(d16, hn::InterleaveLower(d8, guess, zero)) + lower,
                              hn::BitCast(d16, hn::InterleaveUpper(d8, guess, zero)) + upper);
}

/// All four modes are the sample on the left, raised or lowered by an amount for each column.
template <int kSide>
HWY_INLINE void reconstructWhole(int mode, uint8_t* plane, const vp8::Place& place, const Residuals& residuals,
                                 int firstBlock) {
  const ptrdiff_t stride = place.stride;
  const Bytes above = firstBytesAt<kSide>(plane - stride);
  unsigned leftSum = 0;
  VP8_UNROLL
  for (int y = 0; y < kSide; y++) leftSum += plane[y * stride - 1];
  const auto aboveSum = static_cast<unsigned>(hn::ReduceSum(hn::Full128<uint64_t>(), hn::SumsOf8(above)));
  // A side that is missing counts as the other.
  const unsigned one = place.hasAbove ? aboveSum : place.hasLeft ? leftSum : 128 * kSide;
  const auto mean = static_cast<uint8_t>((one + (place.hasLeft ? leftSum : one) + kSide) / (2 * kSide));

  const Bytes isTrueMotion = maskOf(mode == vp8::kTrueMotion);
  const Bytes usesLeft = isTrueMotion | maskOf(mode == vp8::kHorizontal);
  const Bytes corner = hn::Set(d8, plane[-stride - 1]) & isTrueMotion;
  const Bytes row =
      (above & (isTrueMotion | maskOf(mode == vp8::kVertical))) | (hn::Set(d8, mean) & maskOf(mode == vp8::kDc));
  const Bytes rise = hn::SaturatedSub(row, corner);
  const Bytes fall = hn::SaturatedSub(corner, row);
  VP8_UNROLL
  for (int y = 0; y < kSide; y++, plane += stride) {
    const Bytes guess = hn::SaturatedSub(hn::SaturatedAdd(hn::Set(d8, plane[-1]) & usesLeft, rise), fall);
    const int16_t* const residual = &residuals[y % 4][firstBlock * 4 + y / 4 * kSide];
    const Bytes samples = corrected(guess, hn::Load(d16, residual), hn::Load(d16, residual + kSide - 8));
    hn::StoreU(hn::ResizeBitCast(hn::FixedTag<uint8_t, kSide>(), samples), hn::FixedTag<uint8_t, kSide>(), plane);
  }
}

/// Where a mode takes each sample from. A rim is held with its first and last samples twice.
struct BlockShuffles {
  Shuffle smoothed, halfway, mean, left, above, corner;
};

constexpr auto kBlockShuffles = [] {
  std::array<BlockShuffles, vp8::kModeCount> all{};
  for (int mode = 0; mode < vp8::kModeCount; mode++) {
    for (int i = 0; i < 16; i++) {
      const int entry = mode >= vp8::kVertical ? kDirections[mode - vp8::kVertical][i] : -1;
      const bool isTrueMotion = mode == vp8::kTrueMotion;
      all[mode].smoothed[i] = entry >= 0 && entry < 13 ? entry : kNoByte;
      all[mode].halfway[i] = entry >= 13 ? (entry - 12) % 10 : kNoByte;
      all[mode].mean[i] = mode == vp8::kDc ? 0 : kNoByte;
      all[mode].left[i] = isTrueMotion ? 4 - i / 4 : kNoByte;
      all[mode].above[i] = isTrueMotion ? 6 + i % 4 : kNoByte;
      all[mode].corner[i] = isTrueMotion ? 5 : kNoByte;
    }
  }
  return all;
}();

HWY_INLINE Bytes predictedFrom(Bytes rim, const BlockShuffles& mode) {
  static constexpr Shuffle kSides{1, 2, 3, 4, 6, 7, 8, 9};
  const Bytes second = hn::ShiftRightBytes<1>(d8, rim);
  const Bytes third = hn::ShiftRightBytes<2>(d8, rim);
  const Bytes smoothed = hn::AverageRound(hn::AverageRound(rim, third) - ((rim ^ third) & hn::Set(d8, 1)), second);
  const auto sum = hn::BitCast(d16, hn::SumsOf8(picked(rim, kSides)));
  const Bytes mean = hn::BitCast(d8, hn::MulFixedPoint15(sum, hn::Set(d16, 1 << 12)));
  const Bytes above = picked(rim, mode.above);
  const Bytes corner = picked(rim, mode.corner);
  const Bytes moved = hn::SaturatedSub(hn::SaturatedAdd(picked(rim, mode.left), hn::SaturatedSub(above, corner)),
                                       hn::SaturatedSub(corner, above));
  return (picked(smoothed, mode.smoothed) | picked(hn::AverageRound(rim, second), mode.halfway)) |
         (picked(mean, mode.mean) | moved);
}

HWY_INLINE void reconstructSplit(const vp8::Prediction& prediction, const vp8::Place& place,
                                 const Residuals& residuals) {
  constexpr uint8_t kNo = kNoByte;
  // Each takes its part of a rim from a whole block, by its last column or row.
  static constexpr Shuffle kFromLeft{15, 15, 11, 7, 3, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo};
  static constexpr Shuffle kFromCorner{kNo, kNo, kNo, kNo, kNo, 15, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo};
  static constexpr Shuffle kFromAbove{kNo, kNo, kNo, kNo, kNo, kNo, 12, 13, 14, 15, kNo, kNo, kNo, kNo, kNo, kNo};
  static constexpr Shuffle kFromRight{kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, kNo, 12, 13, 14, 15, 15, kNo};
  constexpr hn::Full128<uint32_t> d32;
  constexpr hn::Full64<int16_t> dRow;
  const ptrdiff_t stride = place.stride;
  uint8_t* plane = place.planes[0];

  // The latest block in each column, with one more column on either side. The last stays as it is.
  Bytes latest[6];
  VP8_UNROLL
  for (int x = 0; x < 6; x++) latest[x] = hn::ShiftLeftBytes<12>(d8, firstBytesAt<4>(plane - stride + x * 4 - 4));
  for (int y = 0; y < 4; y++, plane += 4 * stride) {
    Bytes corner = latest[0];
    auto column = hn::Set(d32, uint32_t{plane[-1]} << 24);
    VP8_UNROLL
    for (int i = 1; i < 4; i++) column = hn::InsertLane(column, i, uint32_t{plane[i * stride - 1]} << 24);
    latest[0] = hn::BitCast(d8, column);
    VP8_UNROLL
    for (int x = 0; x < 4; x++) {
      const Bytes rim =
          picked(latest[x], kFromLeft) |
          (picked(corner, kFromCorner) | picked(latest[x + 1], kFromAbove) | picked(latest[x + 2], kFromRight));
      const auto twoRows = [&](int row) HWY_ATTR {
        return hn::Combine(d16, hn::LoadU(dRow, &residuals[row + 1][y * 16 + x * 4]),
                           hn::LoadU(dRow, &residuals[row][y * 16 + x * 4]));
      };
      corner = latest[x + 1];
      latest[x + 1] =
          corrected(predictedFrom(rim, kBlockShuffles[prediction.lumaModes[y * 4 + x]]), twoRows(0), twoRows(2));
    }
    constexpr hn::Full128<uint64_t> d64;
    const auto pairs = [&](int x, bool isUpper) HWY_ATTR {
      const auto a = hn::BitCast(d32, latest[x]);
      const auto b = hn::BitCast(d32, latest[x + 1]);
      return hn::BitCast(d64, isUpper ? hn::InterleaveUpper(d32, a, b) : hn::InterleaveLower(d32, a, b));
    };
    VP8_UNROLL
    for (int half = 0; half < 2; half++) {
      uint8_t* const row = plane + half * 2 * stride;
      hn::StoreU(hn::BitCast(d8, hn::InterleaveLower(d64, pairs(1, half == 1), pairs(3, half == 1))), d8, row);
      hn::StoreU(hn::BitCast(d8, hn::InterleaveUpper(d64, pairs(1, half == 1), pairs(3, half == 1))), d8, row + stride);
    }
  }
}

void reconstruct(const vp8::Prediction& prediction, vp8::BlockLevels* levels, const vp8::BlockSteps& steps,
                 const vp8::Place& place) {
  static constexpr Residuals kNone{};
  Residuals own;
  if (levels != nullptr) transform(*levels, steps, own);
  const Residuals& residuals = levels != nullptr ? own : kNone;
  if (prediction.isSplit) {
    reconstructSplit(prediction, place, residuals);
  } else {
    reconstructWhole<16>(prediction.lumaModes[0], place.planes[0], place, residuals, 0);
  }
  reconstructWhole<8>(prediction.chromaMode, place.planes[1], place, residuals, vp8::kCbBlocks);
  reconstructWhole<8>(prediction.chromaMode, place.planes[2], place, residuals, vp8::kCrBlocks);
}
