#pragma once

#include <span>
#include <vector>

#include "formats/webp/bool_reader.h"
#include "formats/webp/vp8_tables.h"
#include "kernels/vp8_macroblocks.h"

namespace pixmill::webp {

/// Which blocks along one side of a macroblock have levels: 4 of Y, 2 of Cb, 2 of Cr, and the block of means.
using CodedBlocks = std::array<uint8_t, 9>;

/// Reads the levels of macroblocks (RFC 6386, section 13). Tokens are as good as random, so a branch for each decision
/// would be mispredicted all the time; this walks a table of states, and branches once a block.
class TokenReader {
 public:
  explicit TokenReader(std::span<const uint8_t, kTokenBranches> probabilities);

  /// `levels` start as zeros. The block of means has a lane of its own.
  void read(BoolReader& partition, bool isSplit, CodedBlocks& above, CodedBlocks& left, vp8::BlockLevels& levels) const;

 private:
  /// What one outcome of a decision does: the level at `place` becomes `(level ^ flip) + rise`.
  struct Transition {
    /// Twice the next state, or `kEnd`.
    uint16_t next;
    /// Of the decision in that state.
    uint8_t probability;
    int8_t flip;
    int16_t rise;
    uint16_t place;
  };
  static constexpr uint16_t kEnd = 0;

  void addPosition(int kind, int position, std::span<const uint8_t, kTokenBranches> probabilities);

  /// By state and outcome.
  std::vector<Transition> transitions_;
  /// By kind of block and by the count of coded neighbours.
  std::array<std::array<Transition, 3>, 4> starts_{};
};

}  // namespace pixmill::webp
