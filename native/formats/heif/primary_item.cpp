#include "formats/heif/primary_item.h"

#include <algorithm>
#include <map>

#include "core/byte_reader.h"
#include "core/content_kind.h"
#include "core/turn.h"
#include "formats/heif/boxes.h"

namespace pixmill::heif {
namespace {

constexpr uint64_t kLargestMeta = uint64_t{16} << 20;
constexpr int kMostBoxesBeforeMeta = 16;
constexpr size_t kVersionAndFlags = 4;
constexpr size_t kMostContents = 16;

/// One property of an item, and the bytes that associate the two.
struct Association {
  Box property;
  ByteSpan entry;
};

ByteSpan contentsOf(const std::vector<Box>& boxes, std::string_view type) {
  const auto found = std::ranges::find(boxes, type, &Box::type);
  return found == boxes.end() ? ByteSpan() : found->contents;
}

uint32_t readId(ByteReader& reader, bool isWide) { return isWide ? reader.u32() : reader.u16(); }
bool mentions(ByteSpan bytes, std::string_view word) { return textOf(bytes).find(word) != std::string_view::npos; }

std::map<uint32_t, std::vector<Association>> associationsIn(ByteSpan iprp) {
  const std::vector<Box> boxes = boxesIn(iprp);
  const std::vector<Box> properties = boxesIn(contentsOf(boxes, "ipco"));
  std::map<uint32_t, std::vector<Association>> byItem;
  ByteReader reader(contentsOf(boxes, "ipma"));
  const uint32_t versionAndFlags = reader.u32();
  for (uint32_t items = reader.u32(); items > 0; items--) {
    auto& own = byItem[readId(reader, versionAndFlags >> 24 > 0)];
    for (int count = reader.u8(); count > 0; count--) {
      // The top bit says whether the property is essential.
      const ByteSpan entry = reader.bytes(1 + (versionAndFlags & 1));
      const size_t index = entry.size() == 1 ? entry[0] & 0x7f : (entry[0] & 0x7f) << 8 | entry[1];
      if (index > 0 && index <= properties.size()) own.push_back({properties[index - 1], entry});
    }
  }
  return byItem;
}

std::optional<Turn> turnOf(const Box& property) {
  if (property.contents.empty()) return {};
  constexpr std::array kAnticlockwise{1, 8, 3, 6};
  if (property.type == "irot") return Turn::ofExif(kAnticlockwise[property.contents[0] & 3]);
  if (property.type == "imir") return Turn::ofExif((property.contents[0] & 1) == 0 ? 4 : 2);
  return {};
}

void readColour(const Box& property, PrimaryItem& item) {
  ByteReader reader(property.contents);
  if (property.type != "colr" || reader.text(4) != "nclx") return;
  item.codePoints = CodePoints{reader.u16(), reader.u16()};
  // Encoders store RGB, with no matrix, only to lose nothing.
  if (reader.u16() == 0) item.contents.push_back({ContentKind::Lossless});
}

/// `start` is where `meta` lies in the file.
PrimaryItem read(ByteSpan meta, uint64_t start) {
  const std::vector<Box> boxes = boxesIn(meta.subspan(std::min(kVersionAndFlags, meta.size())));
  ByteReader pitm(contentsOf(boxes, "pitm"));
  const uint32_t primary = readId(pitm, pitm.u32() >> 24 > 0);
  auto associations = associationsIn(contentsOf(boxes, "iprp"));
  PrimaryItem item;
  for (const Association& each : associations[primary]) readColour(each.property, item);
  if (mentions(contentsOf(boxes, "iinf"), "tmap")) item.contents.push_back({ContentKind::GainMap});

  bool hasUnturnedAlpha = false;
  const ByteSpan references = contentsOf(boxes, "iref");
  for (const auto& [type, contents] : boxesIn(references.subspan(std::min(kVersionAndFlags, references.size())))) {
    ByteReader reader(contents);
    const uint32_t from = readId(reader, references[0] > 0);
    item.isPremultiplied |= type == "prem" && from == primary;
    if (type != "auxl" || reader.u16() == 0 || readId(reader, references[0] > 0) != primary) continue;
    const std::vector<Association>& own = associations[from];
    const auto kind = std::ranges::find_if(own, [](const Association& each) { return each.property.type == "auxC"; });
    const ByteSpan name = kind == own.end() ? ByteSpan() : kind->property.contents;
    if (mentions(name, "auxiliary:alpha") || mentions(name, "auxid:1")) {
      hasUnturnedAlpha =
          std::ranges::none_of(own, [](const Association& each) { return turnOf(each.property).has_value(); });
    } else if (mentions(name, "gainmap")) {
      item.contents.push_back({ContentKind::GainMap});
    } else if (mentions(name, "depth") || mentions(name, "auxid:2")) {
      item.contents.push_back({ContentKind::AuxiliaryPicture, "the depth map"});
    }
    if (item.contents.size() > kMostContents) break;
  }
  if (!hasUnturnedAlpha) return item;

  Turn turn;
  for (const auto& [property, entry] : associations[primary]) {
    const auto step = turnOf(property);
    if (!step) continue;
    turn = turn.then(*step);
    for (const uint8_t& byte : entry) item.turnBytes.push_back(start + (&byte - meta.data()));
  }
  while (Turn::ofExif(item.orientation) != turn) item.orientation++;
  return item;
}

}  // namespace

void PrimaryItem::addTo(Header& header) const {
  header.contents.insert(header.contents.end(), contents.begin(), contents.end());
  // A profile overrules the code points, which then give only the matrix.
  if (!codePoints || !header.metadata.icc.empty()) return;
  header.metadata.icc = decideProfile({.codePoints = codePoints}, header.model == ColourModel::Grey);
  if (const std::string_view range = codePoints->highRangeName(); !range.empty()) {
    header.contents.push_back({ContentKind::HighDynamicRange, std::string(range)});
  }
}

PrimaryItem primaryItemOf(const Source& source) {
  constexpr uint64_t kHeadSize = 8;
  try {
    uint64_t offset = 0;
    for (int count = 0; count < kMostBoxesBeforeMeta; count++) {
      const SharedBytes head = source.slice(offset, kHeadSize);
      ByteReader reader(head.span());
      uint64_t size = reader.u32();
      if (size == 1) size = ByteReader(source.slice(offset + kHeadSize, 8).span()).u64();
      if (size < kHeadSize || size > source.size()) break;
      if (reader.text(4) == "meta" && size <= kLargestMeta) {
        return read(source.slice(offset + kHeadSize, size - kHeadSize).span(), offset + kHeadSize);
      }
      offset += size;
    }
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
  }
  return {};
}

}  // namespace pixmill::heif
