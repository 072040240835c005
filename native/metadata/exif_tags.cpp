#include "metadata/exif_tags.h"

#include <algorithm>
#include <array>

namespace pixmill::exif {
namespace {

using tiff::kAscii;
using tiff::kRational;
using tiff::kShort;

constexpr ExifTag inGps(uint16_t number) { return {ExifDirectory::Gps, number}; }

constexpr auto kNamedTags = std::to_array<NamedTag>({
    {"DocumentName", inMain(0x010d), kAscii},
    {"ImageDescription", kDescription, kAscii},
    {"Make", inMain(0x010f), kAscii},
    {"Model", inMain(0x0110), kAscii},
    {"Software", inMain(0x0131), kAscii},
    {"DateTime", inMain(0x0132), kAscii},
    {"Artist", kArtist, kAscii},
    {"HostComputer", inMain(0x013c), kAscii},
    {"Rating", inMain(0x4746), kShort},
    {"RatingPercent", inMain(0x4749), kShort},
    {"Copyright", kCopyright, kAscii},
    {"XPTitle", inMain(0x9c9b), kAscii},
    {"XPComment", inMain(0x9c9c), kAscii},
    {"XPAuthor", inMain(0x9c9d), kAscii},
    {"XPKeywords", inMain(0x9c9e), kAscii},
    {"XPSubject", inMain(0x9c9f), kAscii},
    {"ExposureTime", inPhoto(0x829a), kRational},
    {"FNumber", inPhoto(0x829d), kRational},
    {"ExposureProgram", inPhoto(0x8822), kShort},
    {"ISO", inPhoto(0x8827), kShort},
    {"DateTimeOriginal", kDateTaken, kAscii},
    {"DateTimeDigitized", inPhoto(0x9004), kAscii},
    {"OffsetTime", inPhoto(0x9010), kAscii},
    {"OffsetTimeOriginal", kOffsetOfDateTaken, kAscii},
    {"OffsetTimeDigitized", inPhoto(0x9012), kAscii},
    {"ExposureBiasValue", inPhoto(0x9204), kSignedRational},
    {"SubjectDistance", inPhoto(0x9206), kRational},
    {"MeteringMode", inPhoto(0x9207), kShort},
    {"Flash", inPhoto(0x9209), kShort},
    {"FocalLength", inPhoto(0x920a), kRational},
    {"MakerNote", kMakerNote},
    {"UserComment", kUserComment, kAscii},
    {"SubSecTime", inPhoto(0x9290), kAscii},
    {"SubSecTimeOriginal", kFractionOfDateTaken, kAscii},
    {"SubSecTimeDigitized", inPhoto(0x9292), kAscii},
    {"WhiteBalance", inPhoto(0xa403), kShort},
    {"FocalLengthIn35mmFilm", inPhoto(0xa405), kShort},
    {"ImageUniqueID", inPhoto(0xa420), kAscii},
    {"CameraOwnerName", inPhoto(0xa430), kAscii},
    {"BodySerialNumber", inPhoto(0xa431), kAscii},
    {"LensMake", inPhoto(0xa433), kAscii},
    {"LensModel", inPhoto(0xa434), kAscii},
    {"LensSerialNumber", inPhoto(0xa435), kAscii},
    {"GPSLatitude", inGps(2)},
    {"GPSLongitude", inGps(4)},
    {"GPSAltitude", inGps(6)},
});

struct Range {
  uint16_t first;
  uint16_t last;
};

// Writers put a tag in either of the two directories, so one list serves both.
constexpr auto kWithoutLocation = std::to_array<Range>({
    {0x00fe, 0x0143}, {0x0211, 0x0214}, {0x4746, 0x4749}, {0x8298, 0x829d}, {0x8822, 0x8824}, {0x8827, 0x8835},
    {0x9000, 0x9004}, {0x9010, 0x9012}, {0x9101, 0x9102}, {0x9201, 0x9214}, {0x9286, 0x9286}, {0x9290, 0x9292},
    {0x9400, 0x9405}, {0x9c9b, 0x9c9f}, {0xa000, 0xa004}, {0xa20b, 0xa217}, {0xa300, 0xa302}, {0xa401, 0xa40a},
    {0xa40c, 0xa40c}, {0xa420, 0xa420}, {0xa430, 0xa43c}, {0xa460, 0xa462}, {0xa500, 0xa500},
});

}  // namespace

std::span<const NamedTag> namedTags() { return kNamedTags; }

bool isKnownToHoldNoLocation(ExifTag tag) {
  if (tag.directory == ExifDirectory::Gps) return false;
  if (tag.directory == ExifDirectory::Interop) return tag.number <= 2;
  return std::ranges::any_of(kWithoutLocation,
                             [&](Range range) { return tag.number >= range.first && tag.number <= range.last; });
}

}  // namespace pixmill::exif
