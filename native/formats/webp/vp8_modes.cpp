#include "formats/webp/vp8_modes.h"

#include <algorithm>

#include "formats/webp/vp8_tables.h"

// RFC 6386, sections 10 and 11.

namespace pixmill::webp {
namespace {

/// Calls `put(bit, probability)`, which gives the bit back, for each branch on the way to a block's mode.
template <typename Put>
void walkBlockMode(int mode, int above, int left, const Put& put) {
  const uint8_t* probabilities = &kBlockModeProbabilities[(above * vp8::kModeCount + left) * 9];
  const auto isAfter = [&](int last, int branch) { return put(mode > last, probabilities[branch]); };
  if (!isAfter(0, 0) || !isAfter(1, 1) || !isAfter(2, 2)) return;
  if (!isAfter(5, 3)) {
    if (isAfter(3, 4)) isAfter(4, 5);
  } else if (isAfter(6, 6) && isAfter(7, 7)) {
    isAfter(8, 8);
  }
}

vp8::ModeCosts computeModeCosts() {
  vp8::ModeCosts costs{};
  for (int above = 0; above < vp8::kModeCount; above++) {
    for (int left = 0; left < vp8::kModeCount; left++) {
      for (int mode = 0; mode < vp8::kModeCount; mode++) {
        double bits = 0;
        walkBlockMode(mode, above, left, [&](bool bit, int probability) {
          bits += bitsFor(bit, probability);
          return bit;
        });
        costs[above][left][mode] = static_cast<int16_t>(std::lround(bits * vp8::kCostPerBit));
      }
    }
  }
  return costs;
}

void writeWholeLumaMode(int mode, BoolWriter& writer) {
  if (writer.put(mode == vp8::kHorizontal || mode == vp8::kTrueMotion, 156)) {
    writer.put(mode == vp8::kTrueMotion, 128);
  } else {
    writer.put(mode == vp8::kVertical, 163);
  }
}

void writeChromaMode(int mode, BoolWriter& writer) {
  if (writer.put(mode != vp8::kDc, 142) && writer.put(mode != vp8::kVertical, 114))
    writer.put(mode == vp8::kTrueMotion, 183);
}

}  // namespace

const vp8::ModeCosts& blockModeCosts() {
  static const vp8::ModeCosts costs = computeModeCosts();
  return costs;
}

MacroblockHeaderWriter::MacroblockHeaderWriter(std::span<const MacroblockHeader> headers, int columns)
    : headers_(headers), columns_(columns) {
  std::array<uint64_t, 4> members{};
  for (const MacroblockHeader& header : headers) members[header.segment]++;
  segmentProbabilities_ = {probabilityFor(members[0] + members[1], members[2] + members[3]),
                           probabilityFor(members[0], members[1]), probabilityFor(members[2], members[3])};
  const uint64_t skipped = std::ranges::count_if(headers, &MacroblockHeader::isSkipped);
  skipProbability_ = probabilityFor(headers.size() - skipped, skipped);
}

void MacroblockHeaderWriter::writeSegmentProbabilities(BoolWriter& writer) const {
  for (const uint8_t probability : segmentProbabilities_) {
    writer.flag(true);
    writer.number(probability, 8);
  }
}

void MacroblockHeaderWriter::writeHeaders(BoolWriter& writer) const {
  writer.flag(true);
  writer.number(skipProbability_, 8);
  for (int index = 0; index < std::ssize(headers_); index++) {
    const MacroblockHeader& header = headers_[index];
    writer.put(header.segment >= 2, segmentProbabilities_[0]);
    writer.put(header.segment % 2 == 1, segmentProbabilities_[1 + header.segment / 2]);
    writer.put(header.isSkipped, skipProbability_);
    if (writer.put(!header.isSplit, 145)) {
      writeWholeLumaMode(header.lumaModes[0], writer);
    } else {
      writeBlockModes(index, writer);
    }
    writeChromaMode(header.chromaMode, writer);
  }
}

void MacroblockHeaderWriter::writeBlockModes(int index, BoolWriter& writer) const {
  static constexpr MacroblockHeader kOutside;
  const auto& modes = headers_[index].lumaModes;
  const auto& modesAbove = (index < columns_ ? kOutside : headers_[index - columns_]).lumaModes;
  const auto& modesLeft = (index % columns_ == 0 ? kOutside : headers_[index - 1]).lumaModes;
  for (int i = 0; i < 16; i++) {
    walkBlockMode(modes[i], i < 4 ? modesAbove[i + 12] : modes[i - 4], i % 4 == 0 ? modesLeft[i + 3] : modes[i - 1],
                  [&](bool bit, int probability) { return writer.put(bit, probability); });
  }
}

}  // namespace pixmill::webp
