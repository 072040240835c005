#include "formats/jpeg/trailer.h"

#include <algorithm>

#include "core/byte_reader.h"
#include "core/content_kind.h"
#include "metadata/tiff_directory.h"

namespace pixmill::jpeg {
namespace {

using Kind = TrailerPart::Kind;
constexpr size_t kNowhere = std::string_view::npos;
constexpr std::string_view kFill{"\0\xff\r\n ", 5};
constexpr std::string_view kStart = "\xff\xd8\xff";
constexpr size_t kMostParts = 256;

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != kNowhere; });
}

struct Extent {
  uint64_t firstScan = 0;
  uint64_t end = 0;
};

std::optional<Extent> extentOf(const Source& picture) {
  try {
    Extent extent;
    SegmentWalker walker(picture);
    for (Segment segment = walker.next(); segment.marker != kEndOfImage; segment = walker.next()) {
      if (segment.marker == kStartOfScan && extent.firstScan == 0) extent.firstScan = segment.start;
    }
    extent.end = walker.position();
    return extent;
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
    return {};
  }
}

/// Samsung's phones end a file with a list of their own blocks, and then its length and "SEFT".
bool isSamsungs(std::string_view rest) {
  return rest.ends_with("SEFT") && rest.starts_with(std::string_view("\0\0", 2));
}

TrailerPart firstPartOf(const SharedBytes& rest, bool isListedAsPreview) {
  const std::string_view text = textOf(rest.span());
  if (text.size() >= 8 && text.substr(4, 4) == "ftyp") return {Kind::Video, rest};
  if (const auto extent = text.starts_with(kStart) ? extentOf(Source(rest)) : std::nullopt) {
    const bool isGainMap =
        mentions(text.substr(0, extent->firstScan), {"hdr-gain-map", "HDRGainMap", "hdrgainmap", kIsoGainMapName});
    return {isGainMap           ? Kind::GainMap
            : isListedAsPreview ? Kind::Preview
                                : Kind::OtherPicture,
            rest.slice(0, extent->end)};
  }
  const size_t fill = std::min(text.find_first_not_of(kFill), text.size());
  if (fill == text.size() || text == "\xff\xd9") return {Kind::Padding, rest};
  if (fill > 1 && text.substr(fill - 1).starts_with(kStart)) return {Kind::Padding, rest.slice(0, fill - 1)};
  return {isSamsungs(text) ? Kind::SamsungData : Kind::Unknown, rest, mentions(text, {"ftypmp4", "ftypiso", "ftypqt"})};
}

/// Whether the file ends as a picture does, padding apart.
bool endsWithAPicture(const Source& source) {
  const uint64_t length = std::min<uint64_t>(source.size(), 64);
  const SharedBytes tail = source.slice(source.size() - length, length);
  const size_t last = textOf(tail.span()).find_last_not_of(kFill);
  return last == kNowhere || textOf(tail.span()).substr(0, last + 1).ends_with("\xff\xd9");
}

std::optional<Content> contentOf(const TrailerPart& part) {
  switch (part.hidesVideo ? Kind::Video : part.kind) {
    case Kind::GainMap: return Content{ContentKind::GainMap};
    case Kind::OtherPicture: return Content{ContentKind::AuxiliaryPicture, "the depth map or second view"};
    case Kind::Video: return Content{ContentKind::Video};
    case Kind::SamsungData: return Content{ContentKind::MakerData, "trailer"};
    case Kind::Unknown: return Content{ContentKind::Trailer};
    default: return {};
  }
}

}  // namespace

std::vector<IndexedPicture> picturesIn(const Segment& index, const Source& source) {
  constexpr uint16_t kEntries = 0xb002;
  constexpr size_t kEntrySize = 16;
  constexpr uint32_t kLargeThumbnailClass = 1;
  std::vector<IndexedPicture> pictures;
  try {
    const uint64_t base = index.offset + kPictureIndexPrefix.size();
    const SharedBytes block = source.slice(base, index.end() - base);
    const tiff::Structure structure([&](uint64_t offset, uint64_t length) { return block.slice(offset, length); });
    const tiff::Directory fields = structure.directoryAt(structure.firstOffset());
    const auto entries = fields.find(kEntries);
    if (entries == fields.end() || entries->second.byteCount() < kEntrySize) return {};
    const SharedBytes list = block.slice(entries->second.offset, entries->second.byteCount());
    for (ByteReader reader(list.span(), structure.layout().order); reader.remaining() >= kEntrySize; reader.skip(4)) {
      const bool isPreview = (reader.u32() >> 16 & 0xff) == kLargeThumbnailClass;
      const size_t sizePosition = kPictureIndexPrefix.size() + entries->second.offset + reader.position();
      reader.skip(4);
      const uint32_t offset = reader.u32();
      pictures.push_back({isPreview, offset == 0 ? 0 : base + offset, sizePosition});
    }
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
    return {};
  }
  return pictures;
}

std::optional<Trailer> trailerOf(const Source& source, const std::optional<Segment>& pictureIndex) {
  const auto extent = extentOf(source);
  if (!extent) return {};
  const auto listed = pictureIndex ? picturesIn(*pictureIndex, source) : std::vector<IndexedPicture>();
  Trailer trailer{extent->end};
  for (SharedBytes rest = source.slice(extent->end, source.size() - extent->end); !rest.empty();) {
    const uint64_t position = source.size() - rest.size();
    const auto entry = std::ranges::find(listed, position, &IndexedPicture::start);
    TrailerPart part = trailer.parts.size() == kMostParts
                           ? TrailerPart{Kind::Unknown, rest}
                           : firstPartOf(rest, entry != listed.end() && entry->isPreview);
    // Cameras leave whatever was in their memory between the pictures that they list.
    const auto next = std::ranges::find_if(listed, [&](const IndexedPicture& each) { return each.start > position; });
    if (part.kind == Kind::Unknown && next != listed.end() && next->start < source.size() &&
        trailer.parts.size() < kMostParts) {
      const SharedBytes gap = rest.slice(0, next->start - position);
      if (next->isPreview || gap.size() < 4096) part = {Kind::Padding, gap};
    }
    rest = rest.slice(part.bytes.size(), rest.size() - part.bytes.size());
    trailer.parts.push_back(std::move(part));
  }
  return trailer;
}

Contents contentsOf(const Source& source, const Header& header, const std::optional<Segment>& pictureIndex,
                    Scrutiny scrutiny) {
  Contents contents = header.contents;
  if (scrutiny == Scrutiny::Quick && endsWithAPicture(source)) {
    const auto listed = pictureIndex ? picturesIn(*pictureIndex, source) : std::vector<IndexedPicture>();
    const bool listsMore =
        std::ranges::any_of(listed, [](const auto& each) { return each.start > 0 && !each.isPreview; });
    if (!listsMore && !mentions(textOf(header.metadata.xmp.span()), {"/container/", "hdr-gain-map"})) return contents;
  }
  const Trailer trailer = trailerOf(source, pictureIndex).value_or(Trailer());
  for (const TrailerPart& part : trailer.parts) {
    if (const auto content = contentOf(part)) contents.push_back(*content);
  }
  return contents;
}

}  // namespace pixmill::jpeg
