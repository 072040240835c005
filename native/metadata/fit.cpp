#include "metadata/fit.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/content_kind.h"
#include "core/md5.h"
#include "metadata/exif_tags.h"
#include "metadata/fields.h"

namespace pixmill {
namespace {

constexpr std::string_view kMakerNote = "the camera's maker note";

bool isAuthored(const Record& record) {
  return std::ranges::any_of(metadataFields(), [&](const MetadataField& field) {
    return !field.name.empty() && field.name != "date" && !valuesOf(field, record).empty();
  });
}

bool hasTwin(const TextEntry& entry) {
  return !entry.keyword.empty() &&
         std::ranges::find(metadataFields(), entry.keyword, &MetadataField::keyword) != metadataFields().end();
}

/// What ImageMagick notes of the file that it read.
bool isBookkeeping(const TextEntry& entry) {
  return std::ranges::any_of(std::array{"date:", "exif:", "icc:", "png:", "jpeg:", "Thumb::", "signature"},
                             [&](const char* start) { return entry.keyword.starts_with(start); });
}

/// Dates of digitising, program versions and Photo Mechanic's preferences, which EXIF has or nobody misses.
bool isBookkeeping(uint16_t iptcId) {
  return Iptc::isFraming(iptcId) || iptcId < 0x0200 || iptcId == 0x023e || iptcId == 0x023f || iptcId == 0x0246 ||
         iptcId >= 0x02c8;
}

size_t sizeOf(const XmpNode& node) {
  size_t size = 2 * node.name.size() + node.text.size() + 8;
  for (const XmpNode& child : node.children) size += sizeOf(child);
  return size;
}

SharedBytes bytesOfPacket(const std::string& packet) {
  return packet.empty() ? SharedBytes() : SharedBytes::copyOf(bytesOf(packet));
}

}  // namespace

void moveIntoRoom(const MetadataRoom& room, bool isConversion, Record& record, Ledger& losses) {
  using Texts = MetadataRoom::Texts;
  const auto hasRoom = [&](const TextEntry& entry) {
    return room.texts == Texts::Any || (room.texts == Texts::Comments && entry.keyword == "Comment");
  };
  // Only what is about to lose its place, so that XMP does not swell with copies.
  Record homeless;
  for (const TextEntry& entry : record.texts) {
    if (!hasRoom(entry) && !isBookkeeping(entry)) homeless.texts.push_back(entry);
  }
  std::erase_if(record.texts, std::not_fn(hasRoom));
  if (room.exif == MetadataRoom::Exif::None) homeless.exif = std::exchange(record.exif, {});
  if (!room.iptc) {
    homeless.iptc = std::exchange(record.iptc, {});
    if (std::ranges::any_of(record.resources, &ImageResource::isPath)) losses.add(ContentKind::Path);
    record.resources.clear();
  }
  if (room.exif == MetadataRoom::Exif::Fields && record.exif.has(exif::kMakerNote)) {
    record.exif.remove(exif::kMakerNote);
    if (!isConversion) losses.add(ContentKind::Metadata, std::string(kMakerNote));
  }
  if (room.xmp && homeless.empty()) return;

  homeless.xmp = std::exchange(record.xmp, {});
  if (!room.xmp) {
    homeless.unreadableXmp = std::exchange(record.unreadableXmp, {});
    if (isConversion ? isAuthored(homeless) : !homeless.empty()) {
      losses.add(ContentKind::Metadata,
                 "its metadata, such as a title or copyright, for which this format has no place");
    }
    return;
  }
  gatherInXmp(homeless);
  record.xmp = std::move(homeless.xmp);
  for (const TextEntry& entry : homeless.texts) {
    if (!hasTwin(entry)) losses.add(ContentKind::Metadata, "the text \"" + entry.keyword + "\"");
  }
  for (const auto& [id, bytes] : homeless.iptc.dataSets()) {
    if (!hasXmpTwin(id) && !isBookkeeping(id))
      losses.add(ContentKind::Metadata, "the IPTC data that XMP has no place for");
  }
}

SharedBytes exifWithin(size_t mostBytes, Record& record, Ledger& losses) {
  Exif& exif = record.exif;
  SharedBytes block = exif.block();
  if (block.size() > mostBytes && exif.has(exif::kMakerNote)) {
    exif.remove(exif::kMakerNote);
    losses.add(ContentKind::Metadata, std::string(kMakerNote) + ", for which this format has too little room");
    block = exif.block();
  }
  if (block.size() <= mostBytes) return block;

  // A long description is as well off in XMP, which has no limit.
  gatherInXmp(record);
  std::vector<std::pair<size_t, ExifTag>> bySize;
  for (const auto directory : {ExifDirectory::Main, ExifDirectory::Photo, ExifDirectory::Gps, ExifDirectory::Interop}) {
    for (const auto& [number, field] : exif.fields(directory))
      bySize.push_back({field.values.size(), {directory, number}});
  }
  // Among the small ones, the standard's tags outlast the rest.
  std::ranges::stable_sort(bySize, std::greater(), [](const auto& each) {
    return std::pair{std::max<size_t>(each.first, 1024), !exif::isKnownToHoldNoLocation(each.second)};
  });
  size_t size = block.size();
  for (const auto& [bytes, tag] : bySize) {
    if (size <= mostBytes) break;
    exif.remove(tag);
    size -= 12 + (bytes > 4 ? bytes : 0);
    if (tag != exif::kDescription && tag != exif::kArtist && tag != exif::kCopyright) {
      losses.add(ContentKind::Metadata, "the largest EXIF tags, for which this format has too little room");
    }
  }
  return exif.block();
}

std::pair<SharedBytes, SharedBytes> xmpWithin(size_t mostBytes, Xmp xmp) {
  std::string main = xmp.packet();
  if (main.size() <= mostBytes) return {bytesOfPacket(main), {}};

  // Twice as many move each time, so that a great many properties take a few steps.
  constexpr size_t kRoomForNote = 160;
  std::ranges::stable_sort(xmp.children, {}, sizeOf);
  Xmp extended;
  extended.ownNamespaces = xmp.ownNamespaces;
  for (size_t count = 1; !xmp.children.empty() && xmp.packet().size() + kRoomForNote > mostBytes; count *= 2) {
    const auto first = xmp.children.end() - static_cast<ptrdiff_t>(std::min(count, xmp.children.size()));
    std::move(first, xmp.children.end(), std::back_inserter(extended.children));
    xmp.children.erase(first, xmp.children.end());
  }
  const SharedBytes rest = bytesOfPacket(extended.packet(false));
  xmp.set("xmpNote:HasExtendedXMP", XmpNode::Form::Text, {nameOfExtendedXmp(rest.span())});
  return {bytesOfPacket(xmp.packet()), rest};
}

std::string nameOfExtendedXmp(ByteSpan extended) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  std::string name;
  for (const uint8_t byte : md5Of(extended)) name += {kDigits[byte >> 4], kDigits[byte & 15]};
  return name;
}

}  // namespace pixmill
