#include "formats/tiff/page_metadata.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/content_kind.h"
#include "core/error.h"
#include "metadata/colour_space.h"
#include "metadata/exif_tags.h"
#include "metadata/iptc.h"

namespace pixmill::tiff {
namespace {

using enum ExifDirectory;

constexpr uint64_t kMostBytes = uint64_t{64} << 20;
constexpr uint16_t kFirstPrivateTag = 32768;
constexpr uint16_t kPhotoshopLayers = 37724;
constexpr size_t kMostContents = 16;

/// Names, description, make, model, software, date, artist, computer, ratings and copyright.
constexpr auto kDescriptiveTags =
    std::to_array<uint16_t>({269, 270, 271, 272, 285, 305, 306, 315, 316, 18246, 18249, 33432});
constexpr auto kGeoTags =
    std::to_array<uint16_t>({33550, 33920, 33922, 34264, 34735, 34736, 34737, 42112, 42113, 50844});
/// Read here or with the pixels, or of no use once the file is written anew.
constexpr auto kAccountedTags =
    std::to_array<uint16_t>({32995, 32996, 32997, 32998, exif::kIptc.number, exif::kPhotoshopResources.number,
                             kExifDirectory, kIccProfile, kGpsDirectory, 50341, 59932});

bool isAmong(uint16_t tag, std::span<const uint16_t> tags) { return std::ranges::find(tags, tag) != tags.end(); }
bool isDescriptive(uint16_t tag) { return isAmong(tag, kDescriptiveTags) || exif::isWindowsText({Main, tag}); }

/// In the order stored, whatever the type: Photoshop calls its IPTC bytes longs.
SharedBytes bytesIn(const Structure& file, const Directory& page, uint16_t tag) {
  const auto field = page.find(tag);
  if (field == page.end() || field->second.byteCount() > kMostBytes) return {};
  try {
    return file.loaded(field->second, file.layout().order).values;
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
    return {};
  }
}

SharedBytes resourcesOf(const Structure& file, const Directory& page) {
  std::vector<ImageResource> resources = imageResourcesIn(bytesIn(file, page, exif::kPhotoshopResources.number));
  if (const SharedBytes records = bytesIn(file, page, exif::kIptc.number); !records.empty()) {
    const SharedBytes inner = iptcRecordsOf(records);
    resources.insert(resources.begin(), {ImageResource::kIptc, "", inner.empty() ? records : inner});
  }
  return blockOf(resources);
}

void readDensity(const Structure& file, const Directory& page, Metadata& metadata) {
  try {
    const uint64_t unit = file.number(page, static_cast<Tag>(exif::kResolutionUnit.number), 2);
    const double perInch = unit == 2 ? 1 : unit == 3 ? 2.54 : 0;
    const double x = std::round(file.real(page, kXResolution, 0) * perInch * 100) / 100;
    const double y = std::round(file.real(page, kYResolution, 0) * perInch * 100) / 100;
    if (x <= 1 || y <= 1) return;
    metadata.xDensity = x;
    metadata.yDensity = y;
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
  }
}

Content contentOf(uint16_t tag) {
  if (tag == kPhotoshopLayers) return {ContentKind::DocumentPart, "Photoshop's layers"};
  if (isAmong(tag, kGeoTags)) return {ContentKind::Metadata, "its GeoTIFF position"};
  return {ContentKind::UnknownBlock, "TIFF tag " + std::to_string(tag)};
}

Directory inOrder(const Directory& fields, std::endian from, std::endian to) {
  Directory swapped;
  for (const auto& [tag, field] : fields) swapped[tag] = reordered(field, from, to);
  return swapped;
}

}  // namespace

std::pair<uint64_t, uint64_t> append(const Directory& directory, Target& target, const Layout& layout) {
  const uint64_t offset = target.size() + target.size() % 2;
  const EncodedDirectory encoded = encode(directory, offset, layout);
  target.writeAt(offset, encoded.bytes.span());
  return {offset, encoded.link};
}

void describePage(const Structure& file, const Directory& page, Header& header) {
  Directory descriptive;
  for (const auto& [tag, field] : page) {
    if (isDescriptive(tag) || tag == kExifDirectory || tag == kGpsDirectory) {
      descriptive.emplace(tag, field);
    } else if (tag >= kFirstPrivateTag && !isAmong(tag, kAccountedTags) && header.contents.size() < kMostContents) {
      const Content content = contentOf(tag);
      if (std::ranges::find(header.contents, content) == header.contents.end()) header.contents.push_back(content);
    }
  }
  Exif fields(file, descriptive, kMostBytes);
  // Its offsets count from the start of this file.
  if (fields.has(exif::kMakerNote)) header.contents.push_back({ContentKind::MakerData, "maker note"});
  fields.remove(exif::kMakerNote);

  Metadata& metadata = header.metadata = {};
  metadata.exif = fields.block();
  metadata.xmp = bytesIn(file, page, exif::kXmp.number);
  metadata.iptc = resourcesOf(file, page);
  const bool isAdobeRgb = header.model == ColourModel::Rgb && readExifFacts(metadata.exif.span()).isAdobeRgb;
  metadata.icc = decideProfile({.icc = bytesIn(file, page, kIccProfile), .exifSaysAdobeRgb = isAdobeRgb}, false);
  readDensity(file, page, metadata);
}

void addMetadata(const Metadata& metadata, Directory& page, Target& target, const Layout& layout) {
  const Exif fields(metadata.exif);
  for (const auto& [tag, field] : inOrder(fields.fields(Main), fields.order(), layout.order)) {
    if (isDescriptive(tag)) page[tag] = field;
  }
  for (const auto& [pointer, directory] : {std::pair{kExifDirectory, Photo}, std::pair{kGpsDirectory, Gps}}) {
    if (fields.fields(directory).empty()) continue;
    const uint64_t offset =
        append(inOrder(fields.fields(directory), fields.order(), layout.order), target, layout).first;
    page[pointer] = offsetField({offset}, layout);
  }
  if (!metadata.xmp.empty()) page[exif::kXmp.number] = {kByte, metadata.xmp.size(), 0, metadata.xmp};
  if (const SharedBytes records = iptcRecordsOf(metadata.iptc); !records.empty()) {
    page[exif::kIptc.number] = {kUndefined, records.size(), 0, records};
  }
  std::vector<ImageResource> others = imageResourcesIn(metadata.iptc);
  std::erase_if(others, [](const ImageResource& each) { return each.id == ImageResource::kIptc; });
  if (const SharedBytes block = blockOf(others); !block.empty()) {
    page[exif::kPhotoshopResources.number] = {kByte, block.size(), 0, block};
  }
}

}  // namespace pixmill::tiff
