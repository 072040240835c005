#include "metadata/record.h"

#include "metadata/exif_tags.h"

namespace pixmill {
namespace {

constexpr uint16_t kExifResource = 1058;
constexpr uint16_t kSecondExifResource = 1059;
constexpr uint16_t kXmpResource = 1060;

}  // namespace

Record::Record(const Metadata& metadata) : exif(metadata.exif), texts(metadata.texts) {
  if (!xmp.read(metadata.xmp.span())) unreadableXmp = metadata.xmp;
  const size_t ownProperties = xmp.children.size();
  xmp.read(metadata.extendedXmp.span());

  const auto takeResources = [&](const SharedBytes& block) {
    for (ImageResource& resource : imageResourcesIn(block)) {
      if (resource.id == ImageResource::kIptc) {
        if (iptc.empty()) iptc = Iptc(resource.data.span());
      } else if (resource.id == kExifResource || resource.id == kSecondExifResource) {
        if (exif.empty()) exif = Exif(withoutExifPrefix(resource.data));
      } else if (resource.id == kXmpResource) {
        xmp.read(resource.data.span());
      } else {
        resources.push_back(std::move(resource));
      }
    }
  };
  takeResources(metadata.iptc);
  for (const ExifDirectory directory : {ExifDirectory::Main, ExifDirectory::Photo}) {
    const auto taken = [&](ExifTag tag) {
      SharedBytes bytes = exif.bytes({directory, tag.number});
      exif.remove({directory, tag.number});
      return bytes;
    };
    xmp.read(taken(exif::kXmp).span());
    if (const SharedBytes records = taken(exif::kIptc); iptc.empty()) iptc = Iptc(records.span());
    takeResources(taken(exif::kPhotoshopResources));
    taken(exif::kProfile);
  }
  hasOtherXmp = xmp.children.size() > ownProperties;
  hasOtherXmp |= xmp.remove("xmpNote:HasExtendedXMP");
}

bool Record::empty() const {
  return exif.empty() && xmp.children.empty() && unreadableXmp.empty() && iptc.empty() && resources.empty() &&
         texts.empty();
}

}  // namespace pixmill
