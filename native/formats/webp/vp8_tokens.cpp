#include "formats/webp/vp8_tokens.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <span>

// RFC 6386, section 13.

namespace pixmill::webp {
namespace {

/// After the branches of the token tree comes one for each fixed probability.
constexpr int kBranches = kTokenBranches + 256;
constexpr int kMostDecisionsPerLevel = 20;

class DecisionWriter {
 public:
  explicit DecisionWriter(uint16_t* start) : next_(start) {}

  const uint16_t* end() const { return next_; }

  void addBlock(BlockKind kind, int context, const std::array<vp8::Lanes<int16_t>, 16>& levels, int end, int lane) {
    const auto treeAt = [&](int position, int before) { return ((kind * 8 + kBands[position]) * 3 + before) * 11; };
    int position = kind == kLumaWithoutMean ? 1 : 0;
    int tree = treeAt(position, context);
    while (position < 16 && put(tree, position < end)) {
      while (!put(tree + 1, levels[position][lane] != 0)) tree = treeAt(++position, 0);
      const int level = levels[position][lane];
      const bool isLarge = put(tree + 2, std::abs(level) > 1);
      if (isLarge) addLarge(tree, std::abs(level));
      put(kTokenBranches + 128, level < 0);
      tree = treeAt(++position, isLarge ? 2 : 1);
    }
  }

 private:
  bool put(int branch, bool bit) {
    *next_++ = static_cast<uint16_t>(branch * 2 + (bit ? 1 : 0));
    return bit;
  }

  void addLarge(int tree, int magnitude) {
    if (!put(tree + 3, magnitude > 4)) {
      if (put(tree + 4, magnitude > 2)) put(tree + 5, magnitude == 4);
      return;
    }
    int index = 0;
    while (index < 5 && magnitude >= kCategories[index + 1].base) index++;
    const int lastBranch = !put(tree + 6, index >= 2) ? 7 : put(tree + 8, index >= 4) ? 10 : 9;
    put(tree + lastBranch, index % 2 == 1);
    const Category& category = kCategories[index];
    for (int i = 0; i < category.bits; i++) {
      put(kTokenBranches + category.probabilities[i],
          (((magnitude - category.base) >> (category.bits - 1 - i)) & 1) != 0);
    }
  }

  uint16_t* next_;
};

std::span<const uint16_t> decisionsIn(const Buffer& row) {
  return {reinterpret_cast<const uint16_t*>(row.data()), row.size() / sizeof(uint16_t)};
}

/// A probability of its own costs 8 bits and more, which only a branch that is taken often repays.
uint8_t chooseProbability(int branch, uint32_t zeros, uint32_t ones, BoolWriter& header) {
  const auto bitsWith = [&](int probability) {
    return zeros * bitsFor(false, probability) + ones * bitsFor(true, probability);
  };
  const uint8_t usual = kDefaultTokenProbabilities[branch];
  const uint8_t own = probabilityFor(zeros, ones);
  const uint8_t update = kTokenUpdateProbabilities[branch];
  const bool pays =
      zeros + ones > 0 && bitsWith(own) + bitsFor(true, update) + 8 < bitsWith(usual) + bitsFor(false, update);
  if (header.put(pays, update)) header.number(own, 8);
  return pays ? own : usual;
}

}  // namespace

bool Tokens::add(int x, int y, const vp8::Solutions& solutions, int lane) {
  const bool isSplit = solutions.isSplit[lane] != 0;
  std::array<uint16_t, vp8::kBlocks * 16 * kMostDecisionsPerLevel> decisions;
  DecisionWriter writer(decisions.data());
  bool hasAny = false;
  const auto addBlock = [&](BlockKind kind, int block, bool& above, bool& left) {
    const int end = solutions.ends[block][lane];
    writer.addBlock(kind, (above ? 1 : 0) + (left ? 1 : 0), solutions.levels[block], end, lane);
    hasAny |= above = left = end > 0;
  };
  if (!isSplit) addBlock(kMeans, vp8::kMeansBlock, above_[x][8], left_[y][8]);
  for (int i = 0; i < 16; i++) addBlock(isSplit ? kWholeLuma : kLumaWithoutMean, i, above_[x][i % 4], left_[y][i / 4]);
  for (int i = 0; i < 8; i++)
    addBlock(kChroma, vp8::kCbBlocks + i, above_[x][4 + i / 4 * 2 + i % 2], left_[y][4 + i / 2]);
  const auto length = static_cast<size_t>(writer.end() - decisions.data()) * sizeof(uint16_t);
  if (hasAny) rows_[y].append({reinterpret_cast<const uint8_t*>(decisions.data()), length});
  return hasAny;
}

std::vector<uint8_t> Tokens::write(BoolWriter& header) const {
  std::vector<uint32_t> counts(kBranches * 2);
  for (const Buffer& row : rows_) {
    for (const uint16_t decision : decisionsIn(row)) counts[decision]++;
  }
  std::array<uint8_t, kBranches> probabilities{};
  for (int branch = 0; branch < kTokenBranches; branch++) {
    probabilities[branch] = chooseProbability(branch, counts[branch * 2], counts[branch * 2 + 1], header);
  }
  std::iota(probabilities.begin() + kTokenBranches, probabilities.end(), 0);

  BoolWriter partition;
  for (const Buffer& row : rows_) {
    for (const uint16_t decision : decisionsIn(row)) partition.put((decision & 1) != 0, probabilities[decision >> 1]);
  }
  return partition.finish();
}

}  // namespace pixmill::webp
