#include "formats/jpeg/other_segments.h"

#include <algorithm>
#include <array>

#include "core/byte_reader.h"
#include "core/content_kind.h"
#include "core/unicode.h"
#include "metadata/previews.h"

namespace pixmill::jpeg {
namespace {

using namespace std::string_view_literals;
using enum SegmentRole;

/// Larger segments hold previews, depth and sensor data, which an edit would make stale.
constexpr size_t kLargestCarried = 4096;
constexpr size_t kMostCarried = 16;
constexpr size_t kMostComments = 1024;
constexpr size_t kNameLength = 32;

struct KnownSegment {
  uint8_t marker;
  std::string_view prefix;
  SegmentRole role;
};

constexpr auto kKnownSegments = std::to_array<KnownSegment>({
    {kJfifSegment, kJfifPrefix, Modelled},
    {kExifOrXmpSegment, kExifPrefix.substr(0, 5), Modelled},
    {kExifOrXmpSegment, kXmpPrefix, Modelled},
    {kExifOrXmpSegment, kExtendedXmpPrefix, Modelled},
    {kIccSegment, kIccPrefix, Modelled},
    {kPhotoshopSegment, kPhotoshopPrefix, Modelled},
    {kAdobeSegment, kAdobePrefix, Modelled},
    {kComment, "", Modelled},
    {kJfifSegment, "JFXX", Dispensable},
    {kJfifSegment, "AVI1", Dispensable},
    {kIccSegment, "FPXR", Dispensable},
    {kIccSegment, "\xff\xd8\xff", Dispensable},
    {0xec, "Ducky", Dispensable},
    {kPhotoshopSegment, "Adobe_CM", Dispensable},
    {kIccSegment, kPictureIndexPrefix, PictureIndex},
    {kIccSegment, kIsoGainMapName, GainMapMark},
    {0xea, "AROT", GainMapMark},
    {0xeb, "JP", Credentials},
    {kJfifSegment, "II\x1a\0\0\0HEAP"sv, MakerData},
    {0xe3, "Meta", MakerData},
    {0xe4, "SCALADO", MakerData},
    {0xe4, "Qualcomm", MakerData},
    {0xe5, "RMETA", MakerData},
    {0xe5, "ssuniqueid", MakerData},
    {0xe6, "EPPIM", MakerData},
    {0xe6, "GoPro", MakerData},
    {0xe7, "\x1aQualcomm", MakerData},
    {0xe7, "HUAWEI", MakerData},
    {0xe7, "PENTAX", MakerData},
    {0xe7, "DJI-DBG", MakerData},
    {0xec, "OLYMPUS", MakerData},
    {0xec, "[picture info]", MakerData},
});

/// Cameras reserve room with segments of zeros.
bool isPadding(ByteSpan contents) {
  return std::ranges::all_of(contents, [](uint8_t byte) { return byte == 0 || byte == 0xff; });
}

}  // namespace

SegmentRole roleOf(const Segment& segment, SegmentWalker& walker) {
  for (const auto& [marker, prefix, role] : kKnownSegments) {
    if (segment.marker == marker && walker.startsWith(segment, prefix)) return role;
  }
  const bool mayBePadding =
      walker.startsWith(segment, "\0"sv) || walker.startsWith(segment, "\xff") || segment.length == 0;
  return mayBePadding && isPadding(walker.contentsOf(segment).span()) ? Dispensable : Unknown;
}

void OtherSegments::take(const Segment& segment, SegmentWalker& walker) {
  const SegmentRole role = roleOf(segment, walker);
  if (segment.marker == kComment) {
    std::string text = utf8Of(textOf(walker.contentsOf(segment).span()));
    if (!text.empty() && comments_.size() < kMostComments) comments_.push_back({"Comment", std::move(text)});
  }
  if (role == Modelled && walker.startsWith(segment, kExtendedXmpPrefix)) takeExtendedXmp(walker.contentsOf(segment));
  if (role == PictureIndex && !pictureIndex_) pictureIndex_ = segment;
  if (role != Credentials && role != MakerData && role != Unknown) return;

  const std::string name = "APP" + std::to_string(segment.marker - kJfifSegment) + " segment";
  const Content content = role == Credentials
                              ? Content{ContentKind::Credentials}
                              : Content{role == Unknown ? ContentKind::UnknownBlock : ContentKind::MakerData, name};
  if (std::ranges::find(contents_, content) == contents_.end()) contents_.push_back(content);
  if (role == Credentials) return;
  if (segment.length <= kLargestCarried && blocks_.size() < kMostCarried) {
    const SharedBytes bytes = walker.contentsOf(segment);
    if (!holdsPreview(bytes.span())) return blocks_.push_back({"jpeg", segment.marker, bytes});
  }
  // Half of a maker's segments would be of no use, and would pass for all of them.
  uncarried_.set(segment.marker);
}

void OtherSegments::takeExtendedXmp(const SharedBytes& contents) {
  ByteReader reader(contents.span().subspan(kExtendedXmpPrefix.size()));
  if (reader.remaining() <= kNameLength + 8) return;
  const std::string name(reader.text(kNameLength));
  reader.skip(4);
  const uint32_t offset = reader.u32();
  xmpParts_[name].try_emplace(offset, contents.slice(contents.size() - reader.remaining(), reader.remaining()));
}

void OtherSegments::addTo(Header& header) const {
  header.contents = contents_;
  header.metadata.texts = comments_;
  for (const PrivateBlock& block : blocks_) {
    if (!uncarried_[block.id]) header.metadata.privateBlocks.push_back(block);
  }
  // Parts that the main packet does not name are left over from an earlier edit.
  const std::string_view main = textOf(header.metadata.xmp.span());
  constexpr std::string_view kNote = "HasExtendedXMP";
  const std::string_view note = main.substr(std::min(main.find(kNote), main.size()), kNote.size() + 4 * kNameLength);
  for (const auto& [name, parts] : xmpParts_) {
    if (note.find(name) == std::string_view::npos) continue;
    Buffer whole;
    for (const auto& [offset, part] : parts) whole.append(part.span());
    header.metadata.extendedXmp = SharedBytes(std::move(whole));
  }
}

}  // namespace pixmill::jpeg
