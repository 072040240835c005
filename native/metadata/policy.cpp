#include "metadata/policy.h"

#include <algorithm>

#include "core/content_kind.h"
#include "metadata/exif_tags.h"
#include "metadata/fit.h"
#include "metadata/named_tags.h"
#include "metadata/privacy.h"
#include "metadata/stale.h"

namespace pixmill {
namespace {

void stateDensity(const MetadataTerms& terms, Record& record, Ledger& losses) {
  constexpr double kMostUnevenness = 1.02;
  if (terms.xDensity <= 0 || terms.yDensity <= 0) return;
  if (!terms.room.density) {
    const auto [least, most] = std::minmax(terms.xDensity, terms.yDensity);
    if (most > least * kMostUnevenness) losses.add(ContentKind::PixelShape);
    if (terms.setsDensity && terms.room.exif != MetadataRoom::Exif::None) {
      for (const ExifTag tag : {exif::kXResolution, exif::kYResolution, exif::kResolutionUnit}) {
        record.exif.setNumber(tag, tiff::kShort, 0);
      }
    }
  }
  updateDensity(terms.xDensity, terms.yDensity, record);
}

SharedBytes resourcesOf(Record record) {
  if (const SharedBytes records = record.iptc.records(); !records.empty()) {
    record.resources.insert(record.resources.begin(), {ImageResource::kIptc, "", records});
  }
  return blockOf(record.resources);
}

}  // namespace

Metadata metadataForOutput(const Metadata& input, const MetadataTerms& terms, Ledger& losses) {
  const bool keepsAll = terms.policy == MetadataPolicy::All;
  Record record = terms.policy == MetadataPolicy::None ? Record() : Record(input);
  const bool hadUnreadableXmp = !record.unreadableXmp.empty();
  const bool isOnePacket = !input.xmp.empty() && !hadUnreadableXmp && !record.hasOtherXmp;
  const std::optional<Xmp> asRead = keepsAll && isOnePacket ? std::optional(record.xmp) : std::nullopt;

  applyPolicy(terms.policy, record);
  followPixels(terms.change, record, losses);
  stateDensity(terms, record, losses);
  applyEdits(terms.edits, record);
  moveIntoRoom(terms.room, terms.isConversion, record, losses);

  Metadata output{.icc = input.icc, .xDensity = terms.xDensity, .yDensity = terms.yDensity};
  output.exif = exifWithin(terms.room.mostExif, record, losses);
  if (asRead && asRead->children == record.xmp.children && input.xmp.size() <= terms.room.mostXmp && terms.room.xmp) {
    output.xmp = input.xmp;
  } else if (record.xmp.children.empty() && terms.edits.isNull() && record.unreadableXmp.size() <= terms.room.mostXmp) {
    output.xmp = record.unreadableXmp;
  } else {
    std::tie(output.xmp, output.extendedXmp) = xmpWithin(terms.room.mostXmp, std::move(record.xmp));
  }
  const bool wantsXmp = terms.room.xmp && (keepsAll || terms.policy == MetadataPolicy::NoLocation);
  if (hadUnreadableXmp && wantsXmp && output.xmp.data() != input.xmp.data()) {
    losses.add(ContentKind::Metadata, "its XMP, which is not well-formed");
  }
  output.texts = std::move(record.texts);
  output.iptc = resourcesOf(std::move(record));
  for (const PrivateBlock& block : input.privateBlocks) {
    if (keepsAll && block.format == terms.format) output.privateBlocks.push_back(block);
  }
  return output;
}

}  // namespace pixmill
