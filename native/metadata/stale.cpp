#include "metadata/stale.h"

#include <algorithm>
#include <array>

#include "core/byte_reader.h"
#include "core/byte_writer.h"
#include "core/content_kind.h"
#include "metadata/exif_tags.h"
#include "metadata/previews.h"
#include "metadata/privacy.h"
#include "metadata/regions.h"

namespace pixmill {
namespace {

using namespace std::string_view_literals;

void updateExif(Exif& exif, ExifTag tag, uint16_t type, double number) {
  if (exif.has(tag)) exif.setNumber(tag, type, number);
}

void followSize(Size size, Record& record) {
  for (const ExifTag tag : {exif::kWidth, exif::kPixelWidth}) updateExif(record.exif, tag, tiff::kLong, size.width);
  for (const ExifTag tag : {exif::kHeight, exif::kPixelHeight}) updateExif(record.exif, tag, tiff::kLong, size.height);
  for (const auto name : {"tiff:ImageWidth"sv, "exif:PixelXDimension"sv}) record.xmp.update(name, size.width);
  for (const auto name : {"tiff:ImageLength"sv, "exif:PixelYDimension"sv}) record.xmp.update(name, size.height);
}

void followOrientation(const PixelChange& change, Record& record) {
  // One that only XMP states was not applied, and holds as long as the picture is not turned.
  const bool wasLeftToViewers = !record.exif.has(exif::kOrientation) && change.map && change.map->keepsDirections();
  if (change.orientation != 1 || !wasLeftToViewers) record.xmp.update("tiff:Orientation", change.orientation);
  if (change.orientation != 1 || record.exif.has(exif::kOrientation)) {
    record.exif.setNumber(exif::kOrientation, tiff::kShort, change.orientation);
  }
  record.exif.remove(exif::inPhoto(exif::kOrientation.number));
}

void followColourSpace(bool isSrgb, Record& record) {
  // The transfer function, white point, primaries and gamma.
  for (const ExifTag tag : {exif::inMain(0x012d), exif::inMain(0x013e), exif::inMain(0x013f), exif::inPhoto(0xa500)}) {
    record.exif.remove(tag);
  }
  const double space = isSrgb ? 1 : exif::kUncalibrated;
  updateExif(record.exif, exif::kColourSpace, tiff::kShort, space);
  record.xmp.update("exif:ColorSpace", space);
  if (isSrgb && record.exif.has(exif::kInteropIndex)) record.exif.setText(exif::kInteropIndex, "R98");
  if (!isSrgb) record.exif.fields(ExifDirectory::Interop).clear();
  for (const auto name :
       {"photoshop:ICCProfile"sv, "photoshop:ColorMode"sv, "tiff:TransferFunction"sv, "tiff:WhitePoint"sv,
        "tiff:PrimaryChromaticities"sv, "exifEX:Gamma"sv, "exifEX:InteroperabilityIndex"sv}) {
    record.xmp.remove(name);
  }
}

/// A path is records of 26 bytes. Those of a knot hold three points, each as y and x with 24 bits of fraction.
SharedBytes mappedPath(const SharedBytes& path, const PointMap& map) {
  constexpr size_t kRecordSize = 26;
  constexpr double kOne = 1 << 24;
  ByteWriter writer;
  for (ByteReader reader(path.span()); reader.remaining() >= kRecordSize;) {
    const uint16_t kind = reader.u16();
    writer.u16(kind);
    if (kind != 1 && kind != 2 && kind != 4 && kind != 5) {
      writer.bytes(reader.bytes(kRecordSize - 2));
      continue;
    }
    for (int point = 0; point < 3; point++) {
      const double y = reader.i32() / kOne;
      const Point mapped = map({reader.i32() / kOne, y});
      for (const double part : {mapped.y, mapped.x}) writer.u32(std::lround(std::clamp(part, -127.0, 127.0) * kOne));
    }
  }
  return SharedBytes(writer.take());
}

void followWithResources(const PixelChange& change, std::vector<ImageResource>& resources, Ledger& losses) {
  // The copyright flag and address. The rest are previews, digests, and settings for a canvas that is no more.
  std::erase_if(resources, [&](const ImageResource& each) {
    const bool isOutline = each.isPath() || each.namesClippingPath();
    if (each.isPath() && !change.map) losses.add(ContentKind::Path);
    return isOutline ? !change.map : each.id != 1034 && each.id != 1035;
  });
  for (ImageResource& each : resources) {
    if (each.isPath() && change.map && *change.map != PointMap()) each.data = mappedPath(each.data, *change.map);
  }
}

void removeOtherPictures(const PixelChange& change, Record& record, Ledger& losses) {
  record.xmp.remove("xmp:Thumbnails");
  if (change.leavesLayers) {
    for (const auto name : {"photoshop:TextLayers"sv, "photoshop:DocumentAncestors"sv}) record.xmp.remove(name);
  }
  if (!change.keepsAttachments) std::erase_if(record.xmp.children, describesAttachment);
  if (change.isSamePicture && change.map == PointMap()) return;
  // Google's depth maps, and the unblurred picture or the other eye's view.
  for (const auto& [prefix, what] :
       {std::pair{"GDepth"sv, "the depth map"}, std::pair{"GImage"sv, "the second view"}}) {
    if (record.xmp.find(std::string(prefix) + ":Data") != nullptr) losses.add(ContentKind::AuxiliaryPicture, what);
    std::erase_if(record.xmp.children, [&, &own = prefix](const XmpNode& each) { return each.prefix() == own; });
  }
  if (change.isSamePicture) return;
  for (const ExifDirectory directory : {ExifDirectory::Main, ExifDirectory::Photo}) {
    for (auto& [tag, field] : record.exif.fields(directory)) field.values = withoutPreviews(field.values);
  }
  // ImageMagick repeats what it knew of the pixels as texts.
  std::erase_if(record.texts, [](const TextEntry& entry) {
    return entry.keyword.starts_with("exif:") || entry.keyword.starts_with("icc:") || entry.keyword == "signature";
  });
}

}  // namespace

void followPixels(const PixelChange& change, Record& record, Ledger& losses) {
  followSize(change.size, record);
  followOrientation(change, record);
  // An sRGB profile may have overruled the mark, and is left out now.
  if (change.changesColourSpace || (change.isSrgb && saysAdobeRgb(record.exif)))
    followColourSpace(change.isSrgb, record);
  removeOtherPictures(change, record, losses);
  followWithResources(change, record.resources, losses);
  followWithRegions(change, record.xmp, losses);
  if (change.isSamePicture && change.map == PointMap()) return;
  // Where the subject is, in the pixels of the input.
  for (const ExifTag tag : {exif::inPhoto(0x9214), exif::inPhoto(0xa214)}) record.exif.remove(tag);
  for (const auto name : {"exif:SubjectArea"sv, "exif:SubjectLocation"sv}) record.xmp.remove(name);
}

void updateDensity(double x, double y, Record& record) {
  constexpr int kInch = 2;
  updateExif(record.exif, exif::kResolutionUnit, tiff::kShort, kInch);
  updateExif(record.exif, exif::kXResolution, tiff::kRational, x);
  updateExif(record.exif, exif::kYResolution, tiff::kRational, y);
  record.xmp.update("tiff:ResolutionUnit", kInch);
  for (const auto& [name, density] : {std::pair{"tiff:XResolution"sv, x}, std::pair{"tiff:YResolution"sv, y}}) {
    if (record.xmp.find(name) == nullptr || record.xmp.number(name) == density) continue;
    record.xmp.set(name, XmpNode::Form::Text, {std::to_string(std::lround(density * 100)) + "/100"});
  }
}

}  // namespace pixmill
