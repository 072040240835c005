#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "formats/webp/bool_writer.h"
#include "kernels/vp8_macroblocks.h"

namespace pixmill::webp {

/// All that the frame's first partition says of one macroblock.
struct MacroblockHeader {
  uint8_t segment = 0;
  bool isSkipped = false;
  bool isSplit = false;
  uint8_t chromaMode = 0;
  std::array<uint8_t, 16> lumaModes{};
};

const vp8::ModeCosts& blockModeCosts();

/// Writes the headers of a frame's macroblocks, which are in rows of `columns`, and the probabilities that they use.
class MacroblockHeaderWriter {
 public:
  MacroblockHeaderWriter(std::span<const MacroblockHeader> headers, int columns);

  void writeSegmentProbabilities(BoolWriter& writer) const;
  /// These end the partition.
  void writeHeaders(BoolWriter& writer) const;

 private:
  void writeBlockModes(int index, BoolWriter& writer) const;

  std::span<const MacroblockHeader> headers_;
  int columns_;
  std::array<uint8_t, 3> segmentProbabilities_{};
  uint8_t skipProbability_;
};

}  // namespace pixmill::webp
