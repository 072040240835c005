// The arithmetic of one 4x4 block, in 16-bit lanes. It is written once for vp8_macroblocks.cpp, where `V` is one
// number, and vp8_macroblocks.simd.cpp, where it is a vector. Each defines `V` and its functions before this.

using Block = std::array<V, 16>;

constexpr std::array<uint8_t, 16> kZigzag{0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15};

VP8_INLINE V clipped(V sample) { return minOf(maxOf(sample, splat(0)), splat(255)); }

template <int kBits>
VP8_INLINE V roundedDown(V value) {
  return shiftedRight<kBits>(value + splat(1 << (kBits - 1)));
}

/// Applies a transform of four values to each column, and then to each row.
template <void (*transform)(V&, V&, V&, V&)>
VP8_INLINE void bothWays(Block& b) {
  VP8_UNROLL
  for (int x = 0; x < 4; x++) transform(b[x], b[x + 4], b[x + 8], b[x + 12]);
  VP8_UNROLL
  for (int y = 0; y < 16; y += 4) transform(b[y], b[y + 1], b[y + 2], b[y + 3]);
}

// Both cosine transforms turn by an eighth of pi, and scale by the root of 2: times 1.30656 and 0.54120.

VP8_INLINE void forwardCosine(V& a, V& b, V& c, V& d) {
  const V outerSum = a + d, innerSum = b + c, outer = a - d, inner = b - c;
  a = outerSum + innerSum;
  b = outer + timesQ15(outer, splat(10045)) + timesQ15(inner, splat(17734));
  c = outerSum - innerSum;
  d = timesQ15(outer, splat(17734)) - inner - timesQ15(inner, splat(10045));
}

/// To the bit as in RFC 6386, section 14.4.
VP8_INLINE void inverseCosine(V& a, V& b, V& c, V& d) {
  const V larger = splat(20091), smaller = splat(35468 - 65536);
  const V sum = a + c, difference = a - c;
  const V outer = b + highProduct(b, larger) + d + highProduct(d, smaller);
  const V inner = b + highProduct(b, smaller) - d - highProduct(d, larger);
  a = sum + outer;
  b = difference + inner;
  c = difference - inner;
  d = sum - outer;
}

/// Its own inverse, but for scale.
VP8_INLINE void hadamard(V& a, V& b, V& c, V& d) {
  const V outerSum = a + d, innerSum = b + c, outer = a - d, inner = b - c;
  a = outerSum + innerSum;
  b = outer + inner;
  c = outerSum - innerSum;
  d = outer - inner;
}

/// In eighths of VP8's coefficients.
VP8_INLINE Block coefficientsOf(const Block& source, const Block& prediction) {
  Block block;
  VP8_UNROLL
  for (int i = 0; i < 16; i++) block[i] = shiftedLeft<2>(source[i] - prediction[i]);
  bothWays<forwardCosine>(block);
  return block;
}

/// What the decoder makes of these whole coefficients.
VP8_INLINE Block reconstructed(Block block, const Block& prediction) {
  bothWays<inverseCosine>(block);
  VP8_UNROLL
  for (int i = 0; i < 16; i++) block[i] = clipped(prediction[i] + roundedDown<3>(block[i]));
  return block;
}

constexpr int costOfBits(double bits) { return static_cast<int>(bits * vp8::kCostPerBit); }

// An estimate of what levels take, fitted on photos. The true cost depends on probabilities that are not known yet.
constexpr int kCodedBlockCost = costOfBits(1);
constexpr int kZeroCost = costOfBits(1.125);
constexpr int kLevelCost = costOfBits(1.375);
/// For each unit of a level, up to 4 and up to 64.
constexpr int kSmallUnitCost = costOfBits(1.125);
constexpr int kLargeUnitCost = costOfBits(0.125);

// In 32nds of a step. Rounding leans to 0, and most where a 1 would end the block and so cost the zeros before it.
constexpr int kRounding = 15;
constexpr int kRoundingTo1 = 14;
constexpr int kRoundingToEarlyEnd = 12;
constexpr int kRoundingToLateEnd = 11;

enum class Kind { WholeLuma, LumaWithoutMean, Means, Chroma };

struct Levels {
  Block inZigzag;
  V end;
};

/// The cost of a block's error and of an estimate of its bits. With `kKeeps`, it also notes the levels, and leaves in
/// `block` the coefficients that they stand for.
template <Kind kKind, bool kKeeps>
VP8_INLINE V quantise(Block& block, const vp8::Quantiser& quantiser, int lane, Levels* kept = nullptr) {
  const V zero = splat(0);
  V cost = zero;
  V end = zero;
  VP8_UNROLL
  for (int position = 15; position >= (kKind == Kind::LumaWithoutMean ? 1 : 0); position--) {
    V& coefficient = block[kZigzag[position]];
    const int which = position == 0 ? 0 : 1;
    const V magnitude = kKind == Kind::Means ? shiftedLeft<1>(absOf(coefficient)) : absOf(coefficient);
    const V scaled = unsignedHighProduct(magnitude, load(quantiser.inverses[which], lane));
    const auto isInside = isLess(zero, end);
    const bool isSmooth = kKind == Kind::Means || (kKind == Kind::Chroma && position == 0);
    const V lean = isSmooth ? splat(kRoundingTo1)
                            : choose(isInside, splat(kRoundingTo1),
                                     splat(position < 3 ? kRoundingToEarlyEnd : kRoundingToLateEnd));
    const V level = unsignedShiftedRight<5>(scaled + choose(isLess(scaled, splat(32)), lean, splat(kRounding)));
    const V error = scaled - shiftedLeft<5>(level);
    const auto isCoded = isLess(zero, level);
    const V levelCost = splat(kLevelCost) + minOf(level, splat(4)) * splat(kSmallUnitCost) +
                        minOf(level, splat(64)) * splat(kLargeUnitCost);
    cost = cost + error * error + choose(isCoded, levelCost, choose(isInside, splat(kZeroCost), zero));
    end = maxOf(end, choose(isCoded, splat(position + 1), zero));
    if constexpr (kKeeps) {
      kept->inZigzag[position] = choose(isLess(coefficient, zero), zero - level, level);
      coefficient = kept->inZigzag[position] * load(quantiser.steps[which], lane);
    }
  }
  if constexpr (kKeeps) kept->end = end;
  return cost + choose(isLess(zero, end), splat(kCodedBlockCost), zero);
}

/// The 13 samples around a block: the left column from the bottom up, the corner, and eight above.
using Rim = std::array<V, 13>;

/// Every value that a directional mode can predict. 0 to 12 are the rim smoothed, 13 to 21 the means of its
/// neighbours, and 22 its first sample.
using Palette = std::array<V, 23>;

/// RFC 6386, section 12.3, for the modes from `kVertical` on.
constexpr std::array<std::array<uint8_t, 16>, 8> kDirections{{
    {5, 6, 7, 8, 5, 6, 7, 8, 5, 6, 7, 8, 5, 6, 7, 8},
    {3, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0},
    {4, 5, 6, 7, 3, 4, 5, 6, 2, 3, 4, 5, 1, 2, 3, 4},
    {17, 18, 19, 20, 4, 5, 6, 7, 3, 17, 18, 19, 2, 4, 5, 6},
    {6, 7, 8, 9, 7, 8, 9, 10, 8, 9, 10, 11, 9, 10, 11, 12},
    {18, 19, 20, 21, 6, 7, 8, 9, 19, 20, 21, 10, 7, 8, 9, 11},
    {16, 4, 5, 6, 15, 3, 16, 4, 14, 2, 15, 3, 13, 1, 14, 2},
    {15, 2, 14, 1, 14, 1, 13, 0, 13, 0, 22, 22, 22, 22, 22, 22},
}};

VP8_INLINE Palette paletteOf(const Rim& rim) {
  Palette palette;
  for (int i = 0; i < 13; i++) {
    palette[i] = roundedDown<2>(rim[i == 0 ? 0 : i - 1] + rim[i] + rim[i] + rim[i == 12 ? 12 : i + 1]);
  }
  for (int i = 0; i < 9; i++) palette[13 + i] = roundedDown<1>(rim[i] + rim[i + 1]);
  palette[22] = rim[0];
  return palette;
}

VP8_INLINE Block predictedBlock(int mode, const Rim& rim, const Palette& palette) {
  Block block;
  if (mode >= vp8::kVertical) {
    VP8_UNROLL
    for (int i = 0; i < 16; i++) block[i] = palette[kDirections[mode - vp8::kVertical][i]];
  } else if (mode == vp8::kTrueMotion) {
    VP8_UNROLL
    for (int i = 0; i < 16; i++) block[i] = clipped(rim[3 - i / 4] + rim[5 + i % 4] - rim[4]);
  } else {
    const V mean = roundedDown<3>(rim[0] + rim[1] + rim[2] + rim[3] + rim[5] + rim[6] + rim[7] + rim[8]);
    VP8_UNROLL
    for (int i = 0; i < 16; i++) block[i] = mean;
  }
  return block;
}
