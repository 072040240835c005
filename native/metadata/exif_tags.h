#pragma once

#include <span>
#include <string_view>

#include "metadata/exif.h"

namespace pixmill::exif {

constexpr ExifTag inMain(uint16_t number) { return {ExifDirectory::Main, number}; }
constexpr ExifTag inPhoto(uint16_t number) { return {ExifDirectory::Photo, number}; }

constexpr ExifTag kWidth = inMain(0x0100);
constexpr ExifTag kHeight = inMain(0x0101);
constexpr ExifTag kDescription = inMain(0x010e);
constexpr ExifTag kOrientation = inMain(0x0112);
constexpr ExifTag kXResolution = inMain(0x011a);
constexpr ExifTag kYResolution = inMain(0x011b);
constexpr ExifTag kResolutionUnit = inMain(0x0128);
constexpr ExifTag kArtist = inMain(0x013b);
constexpr ExifTag kXmp = inMain(0x02bc);
constexpr ExifTag kCopyright = inMain(0x8298);
constexpr ExifTag kIptc = inMain(0x83bb);
constexpr ExifTag kPhotoshopResources = inMain(0x8649);
constexpr ExifTag kProfile = inMain(0x8773);
constexpr ExifTag kDateTaken = inPhoto(0x9003);
constexpr ExifTag kOffsetOfDateTaken = inPhoto(0x9011);
constexpr ExifTag kMakerNote = inPhoto(0x927c);
constexpr ExifTag kUserComment = inPhoto(0x9286);
constexpr ExifTag kFractionOfDateTaken = inPhoto(0x9291);
constexpr ExifTag kColourSpace = inPhoto(0xa001);
constexpr ExifTag kPixelWidth = inPhoto(0xa002);
constexpr ExifTag kPixelHeight = inPhoto(0xa003);
constexpr ExifTag kInteropIndex{ExifDirectory::Interop, 1};

constexpr uint16_t kSignedRational = 10;
constexpr double kUncalibrated = 0xffff;

/// XPTitle to XPSubject, which are UTF-16.
constexpr bool isWindowsText(ExifTag tag) {
  return tag.directory == ExifDirectory::Main && tag.number >= 0x9c9b && tag.number <= 0x9c9f;
}

struct NamedTag {
  std::string_view name;
  ExifTag tag;
  /// The type that it is written with; 0 for one that can only be read and removed.
  uint16_t type = 0;
};

/// The tags that users can name.
std::span<const NamedTag> namedTags();
/// Whether the standard, or Windows, gives the tag a meaning that has no position in it.
bool isKnownToHoldNoLocation(ExifTag tag);

}  // namespace pixmill::exif
