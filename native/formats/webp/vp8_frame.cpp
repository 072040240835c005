#include "formats/webp/vp8_frame.h"

#include "core/byte_reader.h"

namespace pixmill::webp {
namespace {

struct SegmentIndices {
  std::array<int, 4> values{};
  bool areAbsolute = false;
};

ByteSpan take(ByteReader& reader, size_t length) {
  if (length > reader.remaining()) throw corruptError("its pixels are shorter than they state");
  return reader.bytes(length);
}

uint32_t u24(ByteReader& reader) {
  const ByteSpan bytes = take(reader, 3);
  return bytes[0] | bytes[1] << 8 | bytes[2] << 16;
}

SegmentIndices readSegments(Vp8Frame& frame) {
  BoolReader& header = frame.modes;
  SegmentIndices indices;
  if (!header.flag()) return indices;
  frame.hasSegmentMap = header.flag();
  indices.areAbsolute = true;
  if (header.flag()) {
    indices.areAbsolute = header.flag();
    for (int& index : indices.values) index = header.optionalSigned(7);
    for (int level = 0; level < 4; level++) header.optionalSigned(6);
  }
  for (uint8_t& probability : frame.segmentProbabilities) {
    if (frame.hasSegmentMap && header.flag()) probability = static_cast<uint8_t>(header.number(8));
  }
  return indices;
}

void skipFilter(BoolReader& header) {
  header.number(1 + 6 + 3);
  const bool hasLevelsByMode = header.flag();
  if (!hasLevelsByMode || !header.flag()) return;
  for (int level = 0; level < 8; level++) header.optionalSigned(6);
}

}  // namespace

Vp8Frame::Vp8Frame(ByteSpan data) {
  ByteReader reader(data, std::endian::little);
  const uint32_t tag = u24(reader);
  constexpr uint32_t kKindBits = 0x19;
  constexpr uint32_t kShownKeyFrame = 0x10;
  if ((tag & kKindBits) != kShownKeyFrame) throw corruptError("its pixels are not a key frame");
  ByteReader sides(take(reader, 7).subspan(3), std::endian::little);
  size = {sides.u16() & 0x3fff, sides.u16() & 0x3fff};
  modes = BoolReader(take(reader, tag >> 5));

  modes.number(2);  // the colour space, and whether samples are clipped
  const SegmentIndices indices = readSegments(*this);
  skipFilter(modes);
  const size_t count = size_t{1} << modes.number(2);
  ByteReader lengths(take(reader, 3 * (count - 1)));
  while (partitions.size() < count) {
    partitions.emplace_back(take(reader, lengths.remaining() > 0 ? u24(lengths) : reader.remaining()));
  }

  const int base = modes.number(7);
  IndexOffsets offsets{};
  for (int& offset : offsets) offset = modes.optionalSigned(4);
  for (size_t i = 0; i < segments.size(); i++) {
    segments[i] = segmentAt(indices.values[i] + (indices.areAbsolute ? 0 : base), offsets);
  }

  modes.flag();  // whether later frames keep the probabilities
  for (int branch = 0; branch < kTokenBranches; branch++) {
    const bool isOwn = modes.get(kTokenUpdateProbabilities[branch]);
    tokenProbabilities[branch] = isOwn ? static_cast<uint8_t>(modes.number(8)) : kDefaultTokenProbabilities[branch];
  }
  maySkip = modes.flag();
  if (maySkip) skipProbability = static_cast<uint8_t>(modes.number(8));
}

}  // namespace pixmill::webp
