// The choice of modes for one macroblock in each lane of `V`. It follows vp8_blocks-inl.h.

/// The costs of blocks are added in eighths, so that a macroblock's fits in a lane.
VP8_INLINE V withBlockCost(V total, V blockCost) { return saturatedSum(total, roundedDown<3>(blockCost)); }

constexpr int kOtherThanDcCost = costOfBits(0.5) / 8;
constexpr int kSplitCost = costOfBits(2) / 8;

/// Where one plane lies in the arrays of a macroblock.
struct PlaneIndex {
  int plane;
  int source;
  int side;
  int firstBlock;
  int blocksAcross;
};
constexpr PlaneIndex kLuma{0, 0, 0, 0, 4};
constexpr std::array<PlaneIndex, 2> kChroma{{{1, 256, 16, vp8::kCbBlocks, 2}, {2, 320, 24, vp8::kCrBlocks, 2}}};

class Search {
 public:
  Search(const vp8::Problems& problems, const vp8::ModeCosts& modeCosts, int lane, vp8::Solutions& solutions)
      : problems_(problems),
        around_(problems.surroundings),
        modeCosts_(modeCosts),
        lane_(lane),
        solutions_(solutions) {}

  void run() {
    const V splitCost = codeSplitLuma();
    V wholeCost;
    const V lumaMode = bestWholeMode<&Search::wholeLumaCost>(wholeCost);
    const Mask isWhole = isLess(wholeCost, splitCost);
    store(choose(isWhole, splat(0), splat(1)), solutions_.isSplit, lane_);
    codeWholeLuma(lumaMode, isWhole);
    V chromaCost;
    codeChroma(bestWholeMode<&Search::chromaCost>(chromaCost));
  }

 private:
  V in(const vp8::Lanes<uint8_t>& bytes) const { return load(bytes, lane_); }

  VP8_INLINE Block sourceBlock(const PlaneIndex& at, int index) const {
    const int width = at.blocksAcross * 4;
    const int first = at.source + index / at.blocksAcross * 4 * width + index % at.blocksAcross * 4;
    Block block;
    VP8_UNROLL
    for (int i = 0; i < 16; i++) block[i] = in(around_.source[first + i / 4 * width + i % 4]);
    return block;
  }

  /// One block of the prediction of a whole plane. All four modes are a row plus a column.
  VP8_INLINE Block wholePrediction(const PlaneIndex& at, int index, V mode) const {
    const Mask isMean = isLess(mode, splat(vp8::kTrueMotion));
    const Mask usesAbove = isLess(mode, splat(vp8::kHorizontal));
    const Mask isVertical = isEqual(mode, splat(vp8::kVertical));
    const V corner = choose(isEqual(mode, splat(vp8::kTrueMotion)), in(around_.corners[at.plane]), splat(0));
    std::array<V, 4> row, column;
    VP8_UNROLL
    for (int i = 0; i < 4; i++) {
      const V above = in(around_.above.samples[at.side + index % at.blocksAcross * 4 + i]);
      const V left = in(around_.left.samples[at.side + index / at.blocksAcross * 4 + i]);
      row[i] = choose(isMean, in(around_.means[at.plane]), choose(usesAbove, above, splat(0)));
      column[i] = choose(isMean, splat(0), choose(isVertical, splat(0), left - corner));
    }
    Block block;
    VP8_UNROLL
    for (int i = 0; i < 16; i++) block[i] = clipped(row[i % 4] + column[i / 4]);
    return block;
  }

  template <V (Search::*costOf)(V mode) const>
  V bestWholeMode(V& leastCost) const {
    V best = splat(vp8::kDc);
    leastCost = (this->*costOf)(best);
    for (int mode = vp8::kTrueMotion; mode < vp8::kFirstDiagonal; mode++) {
      const V cost = saturatedSum((this->*costOf)(splat(mode)), splat(kOtherThanDcCost));
      best = choose(isLess(cost, leastCost), splat(mode), best);
      leastCost = minOf(cost, leastCost);
    }
    return best;
  }

  /// From the blocks' first coefficients to twice VP8's second-order ones.
  static VP8_INLINE void transformMeans(Block& means) {
    VP8_UNROLL
    for (int i = 0; i < 16; i++) means[i] = roundedDown<3>(means[i]);
    bothWays<hadamard>(means);
  }

  V wholeLumaCost(V mode) const {
    V cost = splat(0);
    Block means;
    for (int index = 0; index < 16; index++) {
      Block block = coefficientsOf(sourceBlock(kLuma, index), wholePrediction(kLuma, index, mode));
      means[index] = block[0];
      cost = withBlockCost(cost, quantise<Kind::LumaWithoutMean, false>(block, problems_.luma, lane_));
    }
    transformMeans(means);
    return withBlockCost(cost, quantise<Kind::Means, false>(means, problems_.means, lane_));
  }

  V chromaCost(V mode) const {
    V cost = splat(0);
    for (int index = 0; index < 8; index++) {
      const PlaneIndex& at = kChroma[index / 4];
      Block block = coefficientsOf(sourceBlock(at, index % 4), wholePrediction(at, index % 4, mode));
      cost = withBlockCost(cost, quantise<Kind::Chroma, false>(block, problems_.chroma, lane_));
    }
    return cost;
  }

  void put(Mask where, V value, vp8::Lanes<int16_t>& place) const {
    store(choose(where, value, load(place, lane_)), place, lane_);
  }

  void putLevels(Mask where, int block, const Levels& levels) {
    for (int i = 0; i < 16; i++) put(where, levels.inZigzag[i], solutions_.levels[block][i]);
    put(where, levels.end, solutions_.ends[block]);
  }

  void putEdges(Mask where, const PlaneIndex& at, int index, const Block& samples) {
    const int x = index % at.blocksAcross;
    const int y = index / at.blocksAcross;
    for (int i = 0; i < 4; i++) {
      if (y == at.blocksAcross - 1) put(where, samples[12 + i], solutions_.bottom[at.side + x * 4 + i]);
      if (x == at.blocksAcross - 1) put(where, samples[i * 4 + 3], solutions_.right[at.side + y * 4 + i]);
    }
  }

  static Mask everywhere() { return isEqual(splat(0), splat(0)); }

  void codeWholeLuma(V mode, Mask where) {
    std::array<Block, 16> blocks;
    Block means;
    Levels levels;
    levels.inZigzag[0] = splat(0);
    for (int index = 0; index < 16; index++) {
      blocks[index] = coefficientsOf(sourceBlock(kLuma, index), wholePrediction(kLuma, index, mode));
      means[index] = blocks[index][0];
      quantise<Kind::LumaWithoutMean, true>(blocks[index], problems_.luma, lane_, &levels);
      putLevels(where, index, levels);
      put(where, mode, solutions_.lumaModes[index]);
    }
    transformMeans(means);
    quantise<Kind::Means, true>(means, problems_.means, lane_, &levels);
    putLevels(everywhere(), vp8::kMeansBlock, levels);
    bothWays<hadamard>(means);
    // Only the edges are ever predicted from.
    for (const int index : {3, 7, 11, 12, 13, 14, 15}) {
      blocks[index][0] = shiftedRight<3>(means[index] + splat(3));
      putEdges(where, kLuma, index, reconstructed(blocks[index], wholePrediction(kLuma, index, mode)));
    }
  }

  void codeChroma(V mode) {
    store(mode, solutions_.chromaMode, lane_);
    for (int index = 0; index < 8; index++) {
      const PlaneIndex& at = kChroma[index / 4];
      const Block prediction = wholePrediction(at, index % 4, mode);
      Block block = coefficientsOf(sourceBlock(at, index % 4), prediction);
      Levels levels;
      quantise<Kind::Chroma, true>(block, problems_.chroma, lane_, &levels);
      putLevels(everywhere(), at.firstBlock + index % 4, levels);
      putEdges(everywhere(), at, index % 4, reconstructed(block, prediction));
    }
  }

  /// What each mode of a block costs, given the modes beside it.
  void lookUpModeCosts(int index, std::array<vp8::Lanes<int16_t>, vp8::kModeCount>& costs) const {
    for (int lane = lane_; lane < lane_ + kWidth; lane++) {
      const int above = index < 4 ? around_.above.modes[index][lane] : solutions_.lumaModes[index - 4][lane];
      const int left = index % 4 == 0 ? around_.left.modes[index / 4][lane] : solutions_.lumaModes[index - 1][lane];
      VP8_UNROLL
      for (int mode = 0; mode < vp8::kModeCount; mode++) costs[mode][lane] = modeCosts_[above][left][mode];
    }
  }

  /// Gives the block as the decoder will have it.
  Block codeBestBlock(int index, const Rim& rim, V& totalCost) {
    std::array<vp8::Lanes<int16_t>, vp8::kModeCount> modeCosts;
    lookUpModeCosts(index, modeCosts);
    const Block source = sourceBlock(kLuma, index);
    const Palette palette = paletteOf(rim);
    V leastCost = splat(INT16_MAX);
    V bestMode = splat(0);
    Block best = source;
    for (int mode = 0; mode < vp8::kModeCount; mode++) {
      const Block prediction = predictedBlock(mode, rim, palette);
      Block block = coefficientsOf(source, prediction);
      const V cost = quantise<Kind::WholeLuma, false>(block, problems_.luma, lane_) + load(modeCosts[mode], lane_);
      const Mask isBetter = isLess(cost, leastCost);
      leastCost = minOf(cost, leastCost);
      bestMode = choose(isBetter, splat(mode), bestMode);
      VP8_UNROLL
      for (int i = 0; i < 16; i++) best[i] = choose(isBetter, prediction[i], best[i]);
    }
    totalCost = withBlockCost(totalCost, leastCost);
    store(bestMode, solutions_.lumaModes[index], lane_);
    Block block = coefficientsOf(source, best);
    Levels levels;
    quantise<Kind::WholeLuma, true>(block, problems_.luma, lane_, &levels);
    putLevels(everywhere(), index, levels);
    return reconstructed(block, best);
  }

  V codeSplitLuma() {
    V cost = splat(kSplitCost);
    // The latest row in each column. The last four stay as they are: VP8 has all the right-hand blocks use them.
    std::array<V, 20> above;
    for (int x = 0; x < 20; x++) above[x] = in(x < 16 ? around_.above.samples[x] : around_.aboveRight[x - 16]);
    for (int y = 0; y < 4; y++) {
      Rim rim;
      for (int i = 0; i < 4; i++) rim[3 - i] = in(around_.left.samples[y * 4 + i]);
      rim[4] = in(y == 0 ? around_.corners[0] : around_.left.samples[y * 4 - 1]);
      for (int x = 0; x < 4; x++) {
        for (int i = 0; i < 8; i++) rim[5 + i] = above[x * 4 + i];
        const Block samples = codeBestBlock(y * 4 + x, rim, cost);
        putEdges(everywhere(), kLuma, y * 4 + x, samples);
        rim[4] = rim[8];
        for (int i = 0; i < 4; i++) {
          rim[3 - i] = samples[i * 4 + 3];
          above[x * 4 + i] = samples[12 + i];
        }
      }
    }
    return cost;
  }

  const vp8::Problems& problems_;
  const vp8::Surroundings<vp8::Lanes<uint8_t>>& around_;
  const vp8::ModeCosts& modeCosts_;
  int lane_;
  vp8::Solutions& solutions_;
};

void solve(const vp8::Problems& problems, const vp8::ModeCosts& modeCosts, int count, vp8::Solutions& solutions) {
  for (int lane = 0; lane < count; lane += kWidth) Search(problems, modeCosts, lane, solutions).run();
}
