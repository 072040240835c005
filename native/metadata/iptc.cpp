#include "metadata/iptc.h"

#include <algorithm>

#include "core/byte_reader.h"
#include "core/byte_writer.h"
#include "core/unicode.h"

namespace pixmill {
namespace {

constexpr uint8_t kRecordMarker = 0x1c;
constexpr uint16_t kEnvelopeVersion = 0x0100;
constexpr uint16_t kCharacterSet = 0x015a;
constexpr uint16_t kRecordVersion = 0x0200;
constexpr uint16_t kFirstPreviewSet = 0x02c8;
constexpr std::string_view kUtf8 = "\x1b%G";
/// A length with this bit set gives the size of the real length.
constexpr uint16_t kExtendedLength = 0x8000;
constexpr size_t kMostParts = 100'000;

bool holdsText(uint16_t id) { return id > kRecordVersion && id < kFirstPreviewSet; }

}  // namespace

std::vector<ImageResource> imageResourcesIn(const SharedBytes& block) {
  std::vector<ImageResource> resources;
  try {
    for (ByteReader reader(block.span()); reader.remaining() > 4 && resources.size() < kMostParts;) {
      const bool isAdobes = reader.text(4) == "8BIM";
      ImageResource resource{reader.u16()};
      resource.name = reader.text(reader.u8());
      reader.skip(1 - resource.name.size() % 2);
      const uint64_t length = reader.u32();
      resource.data = block.slice(reader.position(), length);
      if (isAdobes) resources.push_back(std::move(resource));
      reader.skip(std::min<uint64_t>(length + length % 2, reader.remaining()));
    }
  } catch (const Error&) {
    return resources;
  }
  return resources;
}

SharedBytes blockOf(std::span<const ImageResource> resources) {
  if (resources.empty()) return {};
  ByteWriter writer;
  for (const auto& [id, name, data] : resources) {
    writer.text("8BIM");
    writer.u16(id);
    writer.u8(name.size());
    writer.text(name);
    writer.zeros(1 - name.size() % 2);
    writer.u32(data.size());
    writer.bytes(data.span());
    writer.zeros(data.size() % 2);
  }
  return SharedBytes(writer.take());
}

SharedBytes iptcRecordsOf(const SharedBytes& resources) {
  const std::vector<ImageResource> all = imageResourcesIn(resources);
  const auto found = std::ranges::find(all, ImageResource::kIptc, &ImageResource::id);
  return found == all.end() ? SharedBytes() : found->data;
}

SharedBytes resourcesWithIptc(ByteSpan records) {
  if (records.empty()) return {};
  return blockOf(std::array{ImageResource{ImageResource::kIptc, "", SharedBytes::copyOf(records)}});
}

Iptc::Iptc(ByteSpan records) {
  for (ByteReader reader(records); reader.remaining() >= 5 && reader.u8() == kRecordMarker;) {
    const uint16_t id = reader.u16();
    uint32_t length = reader.u16();
    if (length == (kExtendedLength | 4) && reader.remaining() >= 4) length = reader.u32();
    if (length > reader.remaining() || dataSets_.size() == kMostParts) break;
    dataSets_.push_back({id, std::string(reader.text(length))});
  }
}

bool Iptc::isFraming(uint16_t id) { return id == kEnvelopeVersion || id == kCharacterSet || id == kRecordVersion; }

bool Iptc::empty() const { return std::ranges::all_of(dataSets_, isFraming, &DataSet::id); }

std::vector<std::string> Iptc::values(uint16_t id) const {
  std::vector<std::string> found;
  for (const DataSet& dataSet : dataSets_) {
    if (dataSet.id != id) continue;
    if (std::string text = trimmed(utf8Of(dataSet.bytes)); !text.empty()) found.push_back(std::move(text));
  }
  return found;
}

void Iptc::convertToUtf8() {
  for (DataSet& dataSet : dataSets_) {
    if (holdsText(dataSet.id)) dataSet.bytes = utf8Of(dataSet.bytes);
  }
  std::erase_if(dataSets_, [](const DataSet& each) { return each.id == kCharacterSet || each.id == kRecordVersion; });
  dataSets_.push_back({kCharacterSet, std::string(kUtf8)});
  dataSets_.push_back({kRecordVersion, std::string("\0\4", 2)});
}

void Iptc::set(uint16_t id, const std::vector<std::string>& values) {
  std::erase_if(dataSets_, [&](const DataSet& each) { return each.id == id; });
  if (values.empty()) return;
  convertToUtf8();
  for (const std::string& value : values) dataSets_.push_back({id, value});
  std::ranges::stable_sort(dataSets_, {}, &DataSet::id);
}

SharedBytes Iptc::records() const {
  if (empty()) return {};
  ByteWriter writer;
  for (const auto& [id, bytes] : dataSets_) {
    writer.u8(kRecordMarker);
    writer.u16(id);
    writer.u16(bytes.size() < kExtendedLength ? bytes.size() : kExtendedLength | 4);
    if (bytes.size() >= kExtendedLength) writer.u32(bytes.size());
    writer.text(bytes);
  }
  return SharedBytes(writer.take());
}

}  // namespace pixmill
