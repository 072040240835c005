#include "metadata/iptc.h"

#include <algorithm>
#include <array>

#include "core/byte_reader.h"
#include "core/byte_writer.h"

namespace pixmill {
namespace {

constexpr uint16_t kIptcResource = 0x0404;
constexpr uint8_t kRecordMarker = 0x1c;

// Record number in the high byte, data set in the low one.
constexpr std::array<uint16_t, 2> kFraming{0x015a, 0x0200};
constexpr std::array<uint16_t, 3> kCopyright{0x0250, 0x026e, 0x0274};
constexpr std::array<uint16_t, 7> kLocation{0x021a, 0x021b, 0x025a, 0x025c, 0x025f, 0x0264, 0x0265};

bool isAmong(uint16_t id, std::span<const uint16_t> ids) { return std::ranges::find(ids, id) != ids.end(); }

}  // namespace

SharedBytes iptcRecordsOf(const SharedBytes& resources) {
  try {
    ByteReader reader(resources.span());
    while (reader.remaining() > 0 && reader.text(4) == "8BIM") {
      const uint16_t id = reader.u16();
      reader.skip(reader.u8() | 1U);
      const uint64_t length = reader.u32();
      if (id == kIptcResource) return resources.slice(reader.position(), length);
      reader.skip(length + length % 2);
    }
  } catch (const Error&) {
    return {};
  }
  return {};
}

SharedBytes resourcesWithIptc(ByteSpan records) {
  if (records.empty()) return {};
  ByteWriter writer;
  writer.text("8BIM");
  writer.u16(kIptcResource);
  writer.u16(0);
  writer.u32(records.size());
  writer.bytes(records);
  writer.zeros(records.size() % 2);
  return SharedBytes(writer.take());
}

SharedBytes iptcForOutput(const SharedBytes& resources, MetadataPolicy policy) {
  if (policy == MetadataPolicy::None) return {};
  const SharedBytes records = iptcRecordsOf(resources);
  if (policy == MetadataPolicy::All) return resourcesWithIptc(records.span());

  ByteWriter kept;
  bool hasContent = false;
  for (ByteReader reader(records.span()); reader.remaining() >= 5 && reader.u8() == kRecordMarker;) {
    const size_t start = reader.position() - 1;
    const uint16_t id = reader.u16();
    const uint16_t length = reader.u16();
    if (length > reader.remaining()) break;
    reader.skip(length);
    const bool isWanted = policy == MetadataPolicy::Copyright ? isAmong(id, kCopyright) : !isAmong(id, kLocation);
    if (isWanted || isAmong(id, kFraming)) kept.bytes(records.span().subspan(start, reader.position() - start));
    hasContent |= isWanted && !isAmong(id, kFraming);
  }
  return hasContent ? resourcesWithIptc(kept.span()) : SharedBytes();
}

}  // namespace pixmill
