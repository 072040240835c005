#include "formats/jpeg/rewrap.h"

#include <algorithm>

#include "formats/heif/boxes.h"
#include "formats/jpeg/description.h"
#include "formats/jpeg/metadata_segments.h"
#include "formats/jpeg/other_segments.h"
#include "formats/jpeg/trailer.h"
#include "metadata/privacy.h"

// What follows the picture is found by offsets and lengths that XMP and MPF state, so nothing in it may change size.

namespace pixmill::jpeg {
namespace {

using Kind = TrailerPart::Kind;

void blank(const Segment& segment, Buffer& picture) {
  picture.data()[segment.start + 1] = kLastApplicationSegment;
  std::fill_n(picture.data() + segment.offset, segment.length, 0);
}

/// A gain map needs its XMP, so that stays if it has no position in it.
bool holdsNoLocation(ByteSpan packet) {
  Xmp xmp;
  return xmp.read(packet) && !xmp.removeIf([](const XmpNode& node) { return namesAPlace(node.name); });
}

Buffer pictureWithoutMetadata(const SharedBytes& picture) {
  Buffer copy;
  copy.append(picture.span());
  const Source source(picture);
  SegmentWalker walker(source);
  for (Segment segment = walker.next(); segment.marker != kEndOfImage; segment = walker.next()) {
    if (!segment.isMetadata()) continue;
    const auto is = [&](std::string_view prefix) {
      return segment.marker != kComment && walker.startsWith(segment, prefix);
    };
    const bool isNeeded =
        is(kJfifPrefix) || is(kIccPrefix) || is(kAdobePrefix) || is(kIsoGainMapName) || is(kPictureIndexPrefix) ||
        (is(kXmpPrefix) && holdsNoLocation(walker.contentsOf(segment).span().subspan(kXmpPrefix.size())));
    if (!isNeeded) blank(segment, copy);
  }
  return copy;
}

/// Empty when a part cannot be vouched for.
std::optional<Buffer> trailerUnder(MetadataPolicy policy, const Trailer& trailer) {
  Buffer bytes;
  for (const TrailerPart& part : trailer.parts) {
    if (policy == MetadataPolicy::All) {
      bytes.append(part.bytes.span());
    } else if (part.kind == Kind::Padding) {
      bytes.append(Buffer::zeroed(part.bytes.size()).span());
    } else if (part.kind == Kind::Video) {
      const auto video = heif::videoWithoutMetadata(part.bytes.span());
      if (!video) return {};
      bytes.append(video->span());
    } else if (part.kind == Kind::Unknown || part.hidesVideo) {
      return {};
    } else if (part.kind != Kind::SamsungData) {
      bytes.append(pictureWithoutMetadata(part.bytes).span());
    }
  }
  return bytes;
}

/// The index of pictures, which now stands at `position`, with the first picture ending at `newEnd`.
void moveIndex(const Segment& index, const Source& source, uint64_t position, uint64_t oldEnd, uint64_t newEnd,
               Target& target) {
  const bool isLittle =
      textOf(source.slice(index.offset, index.length).span()).substr(kPictureIndexPrefix.size()).starts_with('I');
  for (const IndexedPicture& picture : picturesIn(index, source)) {
    ByteWriter number(isLittle ? std::endian::little : std::endian::big);
    const bool isFirst = picture.start == 0;
    number.u32(isFirst ? newEnd : picture.start - oldEnd + newEnd - position - kPictureIndexPrefix.size());
    target.writeAt(position + picture.sizePosition + (isFirst ? 0 : 4), number.span());
  }
}

}  // namespace

bool rewrap(const Source& source, const Metadata& metadata, MetadataPolicy policy, Target& target) {
  const Description description = describe(source);
  const auto trailer = trailerOf(source, description.pictureIndex);
  // A file that stores RGB has no JFIF segment, and so only EXIF to state its density in.
  const bool losesDensity = description.frame.colours == Colours::Rgb && metadata.xDensity > 0 && metadata.exif.empty();
  if (!trailer || losesDensity) return false;
  const bool keepsTrailer = policy == MetadataPolicy::All || policy == MetadataPolicy::NoLocation;
  const std::optional<Buffer> after = keepsTrailer ? trailerUnder(policy, *trailer) : Buffer();
  if (!after) return false;

  Metadata modelled = metadata;
  modelled.privateBlocks.clear();
  target.write(fileStart(description.frame.colours, modelled).span());
  std::optional<uint64_t> indexPosition;
  uint64_t copied = 2;
  SegmentWalker walker(source);
  for (Segment segment = walker.next(); segment.marker != kEndOfImage; segment = walker.next()) {
    if (!segment.isMetadata()) continue;
    const SegmentRole role = roleOf(segment, walker);
    const bool isIndex = description.pictureIndex && segment.start == description.pictureIndex->start;
    const bool isKept =
        isIndex || role == SegmentRole::GainMapMark
            ? after->size() > 0
            : policy == MetadataPolicy::All && (role == SegmentRole::MakerData || role == SegmentRole::Unknown);
    target.write(source.slice(copied, (isKept ? segment.end() : segment.start) - copied).span());
    copied = segment.end();
    if (isKept && isIndex) indexPosition = target.size() - segment.length;
  }
  target.write(source.slice(copied, trailer->start - copied).span());
  if (indexPosition && description.pictureIndex)
    moveIndex(*description.pictureIndex, source, *indexPosition, trailer->start, target.size(), target);
  target.write(after->span());
  return true;
}

}  // namespace pixmill::jpeg
