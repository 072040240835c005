#include "formats/jpeg/scans.h"

#include <algorithm>
#include <utility>

namespace pixmill::jpeg {

std::optional<Scan> ScanWalker::next() {
  try {
    while (true) {
      const Segment segment = walker_.next();
      if (segment.marker == kEndOfImage) return {};
      if (segment.marker == kStartOfScan) return scanFrom(segment);
      if (!segment.isMetadata() && !segment.isRestart()) take(segment);
    }
  } catch (const Error&) {
    throw Irregular();
  }
}

void ScanWalker::take(const Segment& segment) {
  if (segment.marker >= kBaselineFrame && segment.marker <= kProgressiveFrame) {
    return require(!std::exchange(sawFrame_, true));
  }
  const SharedBytes contents = walker_.contentsOf(segment);
  ByteReader reader(contents.span());
  if (segment.marker == kRestartInterval && segment.length == 2) restartInterval_ = reader.u16();
  while (reader.remaining() > 0 && segment.marker == kQuantTables) takeQuantTable(reader);
  while (reader.remaining() > 0 && segment.marker == kHuffmanTables) takeHuffmanTable(reader);
  require(segment.length > 0 && reader.remaining() == 0);
}

void ScanWalker::takeQuantTable(ByteReader& reader) {
  const int kind = reader.u8();
  require((kind & ~0x13) == 0);
  QuantTable& table = quantTables_[kind & 3].emplace();
  for (uint16_t& step : table) step = kind >= 0x10 ? reader.u16() : reader.u8();
}

void ScanWalker::takeHuffmanTable(ByteReader& reader) {
  const int kind = reader.u8();
  require((kind & ~0x13) == 0);
  HuffmanCode& code = (kind >= 0x10 ? acCodes_ : dcCodes_)[kind & 3];
  int symbolCount = 0;
  int nextCode = 0;
  for (int length = 1; length <= kLongestCode; length++) {
    const int count = reader.u8();
    code.offsets[length] = symbolCount - nextCode;
    symbolCount += count;
    nextCode += count;
    // A code of only ones is forbidden, and markers are found by that.
    require(nextCode < 1 << length && symbolCount <= 256);
    code.limits[length] = nextCode << (kLongestCode - length);
    nextCode *= 2;
  }
  const ByteSpan symbols = reader.bytes(symbolCount);
  require(kind >= 0x10 || std::ranges::all_of(symbols, [](uint8_t size) { return size < 16; }));
  std::ranges::copy(symbols, code.symbols.begin());
}

Scan ScanWalker::scanFrom(const Segment& segment) {
  const SharedBytes contents = walker_.contentsOf(segment);
  ByteReader reader(contents.span());
  Scan scan;
  for (int count = reader.u8(); count > 0; count--) {
    const auto component = std::ranges::find(frame_.components, int{reader.u8()}, &Component::id);
    const int index = static_cast<int>(component - frame_.components.begin());
    const int tables = reader.u8();
    require(component != frame_.components.end() && (scan.members.empty() || index > scan.members.back().component));
    require((tables & ~0x33) == 0 && component->quantTable < 4 && quantTables_[component->quantTable]);
    scan.members.push_back({index, quantTables_[component->quantTable].value_or(QuantTable{}), dcCodes_[tables >> 4],
                            acCodes_[tables & 3], tables});
  }
  scan.first = reader.u8();
  scan.last = reader.u8();
  const int bits = reader.u8();
  require(!scan.members.empty() && reader.remaining() == 0);
  scan.previousBit = bits >> 4;
  scan.bit = bits & 15;
  scan.restartInterval = restartInterval_;
  scan.dataOffset = segment.end();
  return scan;
}

}  // namespace pixmill::jpeg
