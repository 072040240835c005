#include "formats/webp/vp8_token_reader.h"

namespace pixmill::webp {
namespace {

constexpr std::array<uint8_t, 16> kZigzag{0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15};

// The states of one position: the 11 branches of the tree in each of 3 contexts, the sign after a 1 and after more, and
// the extra bits of each category.
constexpr int kTreeBranches = 11;
constexpr int kSigns = 3 * kTreeBranches;
constexpr std::array kExtraBits{35, 36, 38, 41, 45, 50};
constexpr int kStatesOfPosition = 61;

/// State 0 is the end.
constexpr int stateOf(int kind, int position, int own) { return 1 + (kind * 16 + position) * kStatesOfPosition + own; }

struct Block {
  uint8_t lane;
  /// Its places in `CodedBlocks`.
  uint8_t column;
  uint8_t row;
};

/// In the order of the stream.
constexpr auto kBlocks = [] {
  std::array<Block, vp8::kBlocks> blocks{{{vp8::kMeansBlock, 8, 8}}};
  for (int i = 0; i < vp8::kMeansBlock; i++) {
    const int chroma = i - vp8::kCbBlocks;
    const int column = chroma < 0 ? i % 4 : 4 + chroma / 4 * 2 + chroma % 2;
    const int row = chroma < 0 ? i / 4 : 4 + chroma / 2;
    blocks[1 + i] = {static_cast<uint8_t>(i), static_cast<uint8_t>(column), static_cast<uint8_t>(row)};
  }
  return blocks;
}();

}  // namespace

TokenReader::TokenReader(std::span<const uint8_t, kTokenBranches> probabilities) : transitions_(stateOf(4, 0, 0) * 2) {
  for (int kind = 0; kind < 4; kind++) {
    for (int position = 0; position < 16; position++) addPosition(kind, position, probabilities);
  }
}

void TokenReader::addPosition(int kind, int position, std::span<const uint8_t, kTokenBranches> probabilities) {
  const auto place = static_cast<uint16_t>(kZigzag[position] * vp8::kLanes);
  const auto to = [&](int nextPosition, int own, int probability, int rise) {
    const int next = nextPosition < 16 ? stateOf(kind, nextPosition, own) * 2 : kEnd;
    return Transition{static_cast<uint16_t>(next), static_cast<uint8_t>(probability), 0, static_cast<int16_t>(rise),
                      place};
  };
  const auto toBranch = [&](int nextPosition, int context, int branch) {
    const int own = context * kTreeBranches + branch;
    return to(nextPosition, own, probabilities[(kind * 8 + kBands[nextPosition]) * 3 * kTreeBranches + own], 0);
  };
  const auto toSign = [&](bool isLarge, int rise) { return to(position, kSigns + (isLarge ? 1 : 0), 128, rise); };
  const auto toExtraBit = [&](int category, int bit, int rise) {
    const Category& own = kCategories[category];
    return bit == own.bits ? toSign(true, rise)
                           : to(position, kExtraBits[category] + bit, own.probabilities[bit], rise);
  };
  const auto toCategory = [&](int category) { return toExtraBit(category, 0, kCategories[category].base); };
  const auto decide = [&](int own, const Transition& ifZero, const Transition& ifOne) {
    transitions_[stateOf(kind, position, own) * 2] = ifZero;
    transitions_[stateOf(kind, position, own) * 2 + 1] = ifOne;
  };

  for (int context = 0; context < 3; context++) {
    const auto branch = [&](int index) { return toBranch(position, context, index); };
    const int tree = context * kTreeBranches;
    decide(tree, to(16, 0, 0, 0), branch(1));
    // A zero is never the last, so no end is asked for after it.
    decide(tree + 1, toBranch(position + 1, 0, 1), branch(2));
    decide(tree + 2, toSign(false, 1), branch(3));
    decide(tree + 3, branch(4), branch(6));
    decide(tree + 4, toSign(true, 2), branch(5));
    decide(tree + 5, toSign(true, 3), toSign(true, 4));
    decide(tree + 6, branch(7), branch(8));
    decide(tree + 7, toCategory(0), toCategory(1));
    decide(tree + 8, branch(9), branch(10));
    decide(tree + 9, toCategory(2), toCategory(3));
    decide(tree + 10, toCategory(4), toCategory(5));
    if (position == (kind == kLumaWithoutMean ? 1 : 0)) starts_[kind][context] = branch(0);
  }
  for (int isLarge = 0; isLarge < 2; isLarge++) {
    const Transition positive = toBranch(position + 1, 1 + isLarge, 0);
    decide(kSigns + isLarge, positive, {positive.next, positive.probability, -1, 1, place});
  }
  for (int category = 0; category < std::ssize(kCategories); category++) {
    const int bits = kCategories[category].bits;
    for (int bit = 0; bit < bits; bit++) {
      decide(kExtraBits[category] + bit, toExtraBit(category, bit + 1, 0),
             toExtraBit(category, bit + 1, 1 << (bits - 1 - bit)));
    }
  }
}

void TokenReader::read(BoolReader& partition, bool isSplit, CodedBlocks& above, CodedBlocks& left,
                       vp8::BlockLevels& levels) const {
  // A copy stays in registers.
  BoolReader reader = partition;
  const Transition* const table = transitions_.data();
  for (int index = isSplit ? 1 : 0; index < vp8::kBlocks; index++) {
    const auto [lane, column, row] = kBlocks[index];
    const BlockKind kind = index == 0 ? kMeans : index > 16 ? kChroma : isSplit ? kWholeLuma : kLumaWithoutMean;
    const Transition& start = starts_[kind][above[column] + left[row]];
    const bool isCoded = reader.get(start.probability);
    above[column] = left[row] = isCoded ? 1 : 0;
    if (!isCoded) continue;
    int16_t* const block = reinterpret_cast<int16_t*>(&levels) + lane;
    for (Transition step = table[start.next + 1]; step.next != kEnd;) {
      // Both are loaded before the decision is known.
      const auto ifZero = std::bit_cast<uint64_t>(table[step.next]);
      const auto ifOne = std::bit_cast<uint64_t>(table[step.next + 1]);
      step = std::bit_cast<Transition>(ifZero ^ ((ifZero ^ ifOne) & reader.mask(step.probability)));
      block[step.place] = static_cast<int16_t>((block[step.place] ^ step.flip) + step.rise);
    }
  }
  partition = reader;
}

}  // namespace pixmill::webp
