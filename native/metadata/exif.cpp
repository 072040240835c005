#include "metadata/exif.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "core/byte_writer.h"
#include "core/error.h"
#include "core/unicode.h"
#include "metadata/exif_tags.h"

namespace pixmill {
namespace {

using enum ExifDirectory;
using tiff::Directory;

constexpr size_t kHeaderSize = 8;

/// Where pixels, previews, free space and further directories lie. Their targets do not come along.
constexpr auto kOffsetTags =
    std::to_array<uint16_t>({273, 279, 288, 289, 324, 325, 330, 400, 513, 514, 519, 520, 521, tiff::kExifDirectory,
                             tiff::kGpsDirectory, tiff::kInteropDirectory});
/// Windows reserves room under this tag.
constexpr uint16_t kPadding = 0xea1c;
constexpr uint16_t kDirectoryType = 13;

/// Damage gives the result's empty value.
template <typename Read>
auto unlessDamaged(const Read& read) -> decltype(read()) {
  try {
    return read();
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
    return {};
  }
}

std::optional<tiff::Structure> structureOf(const SharedBytes& block) {
  const std::string_view start = textOf(block.span()).substr(0, 4);
  if (start != std::string_view("II*\0", 4) && start != std::string_view("MM\0*", 4)) return {};
  return tiff::Structure([block](uint64_t offset, uint64_t length) { return block.slice(offset, length); });
}

Directory childOf(const tiff::Structure& structure, const Directory& parent, tiff::Tag pointer) {
  return unlessDamaged([&] {
    const uint64_t offset = structure.number(parent, pointer, 0);
    return offset == 0 ? Directory() : structure.directoryAt(offset);
  });
}

bool isPortable(uint16_t tag, const tiff::Field& field) {
  const bool isPlainType = field.type < kDirectoryType || field.type == tiff::kUtf8;
  return isPlainType && tag != kPadding && std::ranges::find(kOffsetTags, tag) == kOffsetTags.end();
}

/// The first eight bytes name the encoding.
std::string userCommentOf(ByteSpan bytes, std::endian order) {
  if (bytes.size() < 8) return {};
  return textOf(bytes).starts_with("UNICODE") ? utf8OfUtf16(bytes.subspan(8), order) : utf8Of(textOf(bytes.subspan(8)));
}

/// Lays directories out one after another, around the maker note.
class BlockWriter {
 public:
  BlockWriter(std::endian order, uint64_t noteOffset, SharedBytes note)
      : layout_{order, false}, writer_(order), noteOffset_(noteOffset), note_(std::move(note)) {
    writer_.text(order == std::endian::little ? "II" : "MM");
    writer_.u16(42);
    writer_.u32(0);
  }

  tiff::Field pointerTo(uint64_t offset) const { return tiff::offsetField({offset}, layout_); }

  uint64_t reserve(const Directory& directory) {
    const size_t size = tiff::encode(directory, 0, layout_).bytes.size();
    if (writer_.size() + size > noteOffset_) writeNote();
    writer_.zeros(writer_.size() % 2 + size);
    return writer_.size() - size;
  }

  SharedBytes finish(const std::vector<std::pair<uint64_t, const Directory*>>& placed) {
    writeNote();
    writer_.patch(layout_.firstLink(), placed.at(0).first, 4);
    Buffer block = writer_.take();
    for (const auto& [offset, directory] : placed) {
      std::ranges::copy(tiff::encode(*directory, offset, layout_).bytes.span(), block.data() + offset);
    }
    return SharedBytes(std::move(block));
  }

 private:
  void writeNote() {
    if (note_.empty()) return;
    writer_.zeros(noteOffset_ - writer_.size());
    writer_.bytes(std::exchange(note_, {}).span());
  }

  tiff::Layout layout_;
  ByteWriter writer_;
  uint64_t noteOffset_;
  SharedBytes note_;
};

}  // namespace

Exif::Exif(const SharedBytes& block) {
  const auto structure = structureOf(block);
  if (!structure) return;
  // Fields may share their values, but not so often that the block would swell.
  adopt(*structure, unlessDamaged([&] { return structure->directoryAt(structure->firstOffset()); }), 2 * block.size());
}

Exif::Exif(const tiff::Structure& structure, const Directory& main, uint64_t mostBytes) {
  adopt(structure, main, mostBytes);
}

void Exif::adopt(const tiff::Structure& structure, const Directory& main, uint64_t mostBytes) {
  order_ = structure.layout().order;
  const auto load = [&](const Directory& stored, ExifDirectory into) {
    for (const auto& [tag, field] : stored) {
      if (!isPortable(tag, field) || field.byteCount() > mostBytes) continue;
      const auto loaded = unlessDamaged([&, &each = field] { return std::optional(structure.loaded(each, order_)); });
      if (!loaded) continue;
      mostBytes -= field.byteCount();
      fields(into).emplace(tag, *loaded);
      if (ExifTag{into, tag} == exif::kMakerNote && field.values.empty()) makerNoteOffset_ = field.offset;
    }
  };
  const Directory photo = childOf(structure, main, tiff::kExifDirectory);
  load(main, Main);
  load(photo, Photo);
  load(childOf(structure, main, tiff::kGpsDirectory), Gps);
  load(childOf(structure, photo, tiff::kInteropDirectory), Interop);
}

bool Exif::empty() const { return std::ranges::all_of(directories_, &Directory::empty); }

SharedBytes Exif::bytes(ExifTag tag) const {
  return has(tag) ? fields(tag.directory).at(tag.number).values : SharedBytes();
}

std::optional<double> Exif::number(ExifTag tag, size_t index) const {
  return has(tag) ? tiff::numberIn(fields(tag.directory).at(tag.number), order_, index) : std::nullopt;
}

std::string Exif::text(ExifTag tag) const {
  if (!has(tag)) return {};
  const tiff::Field& field = fields(tag.directory).at(tag.number);
  const ByteSpan stored = field.values.span();
  if (exif::isWindowsText(tag)) return trimmed(utf8OfUtf16(stored, std::endian::little));
  if (tag == exif::kUserComment && field.type == tiff::kUndefined) return trimmed(userCommentOf(stored, order_));
  // The standard asks for ASCII, but programs write UTF-8 or their own code page.
  return field.type == tiff::kAscii || field.type == tiff::kUtf8 ? trimmed(utf8Of(textOf(stored))) : "";
}

void Exif::setBytes(ExifTag tag, tiff::Type type, SharedBytes bytes) {
  const size_t count = bytes.size();
  fields(tag.directory)[tag.number] = {type, count, 0, std::move(bytes)};
}

void Exif::setText(ExifTag tag, std::string_view text) {
  const bool isWindowsText = exif::isWindowsText(tag);
  ByteWriter writer(isWindowsText ? std::endian::little : order_);
  if (isWindowsText || tag == exif::kUserComment) {
    if (!isWindowsText) writer.text({"UNICODE\0", 8});
    for (const char16_t unit : utf16Of(text)) writer.u16(unit);
    if (isWindowsText) writer.u16(0);
    return setBytes(tag, isWindowsText ? tiff::kByte : tiff::kUndefined, SharedBytes(writer.take()));
  }
  writer.text(text);
  writer.u8(0);
  setBytes(tag, tiff::kAscii, SharedBytes(writer.take()));
}

void Exif::setNumber(ExifTag tag, uint16_t type, double number) {
  constexpr double kLargest = INT32_MAX;
  number = std::clamp(number, type == exif::kSignedRational ? -kLargest : 0, type == tiff::kShort ? 65535 : kLargest);
  ByteWriter writer(order_);
  if (type == tiff::kShort || type == tiff::kLong) {
    type == tiff::kShort ? writer.u16(std::lround(number)) : writer.u32(std::lround(number));
  } else {
    double denominator = 1;
    const auto isWhole = [&] { return std::abs(number * denominator - std::round(number * denominator)) < 1e-7; };
    while (!isWhole() && denominator < 1e6 && std::abs(number) * denominator * 10 < kLargest) denominator *= 10;
    writer.u32(std::lround(number * denominator));
    writer.u32(std::lround(denominator));
  }
  fields(tag.directory)[tag.number] = {type, 1, 0, SharedBytes(writer.take())};
}

SharedBytes Exif::block() const {
  if (empty()) return {};
  auto [main, photo, gps, interop] = directories_;
  SharedBytes note;
  if (const auto found = photo.find(tiff::kMakerNote); found != photo.end() && makerNoteOffset_ >= kHeaderSize) {
    note = std::exchange(found->second.values, {});
    found->second.offset = makerNoteOffset_;
  }
  BlockWriter writer(order_, makerNoteOffset_, note);
  // A pointer takes its room in its parent before it is known where it points.
  const std::array links{std::tuple{&main, tiff::kExifDirectory, &photo},
                         std::tuple{&photo, tiff::kInteropDirectory, &interop},
                         std::tuple{&main, tiff::kGpsDirectory, &gps}};
  if (!interop.empty()) photo[tiff::kInteropDirectory] = writer.pointerTo(0);
  if (!photo.empty()) main[tiff::kExifDirectory] = writer.pointerTo(0);
  if (!gps.empty()) main[tiff::kGpsDirectory] = writer.pointerTo(0);
  std::vector<std::pair<uint64_t, const Directory*>> placed{{writer.reserve(main), &main}};
  for (const auto& [parent, pointer, child] : links) {
    if (child->empty()) continue;
    placed.emplace_back(writer.reserve(*child), child);
    (*parent)[pointer] = writer.pointerTo(placed.back().first);
  }
  return writer.finish(placed);
}

SharedBytes withoutExifPrefix(const SharedBytes& block) {
  const bool hasPrefix = block.size() >= 6 && textOf(block.span()).starts_with("Exif");
  return hasPrefix ? block.slice(6, block.size() - 6) : block;
}

ExifFacts readExifFacts(ByteSpan block) {
  ExifFacts facts;
  if (block.empty()) return facts;
  const Exif fields(SharedBytes::copyOf(block));
  const double orientation = fields.number(exif::kOrientation).value_or(0);
  facts.statesOrientation = orientation >= 1 && orientation <= 8;
  if (facts.statesOrientation) facts.orientation = static_cast<int>(orientation);
  const double unit = fields.number(exif::kResolutionUnit).value_or(2);
  const double perInch = unit == 2 ? 1 : unit == 3 ? 2.54 : 0;
  facts.xDensity = std::max(0.0, fields.number(exif::kXResolution).value_or(0) * perInch);
  facts.yDensity = std::max(0.0, fields.number(exif::kYResolution).value_or(0) * perInch);
  facts.isAdobeRgb = saysAdobeRgb(fields);
  return facts;
}

bool saysAdobeRgb(const Exif& fields) {
  // DCF marks it as "uncalibrated" with the index R03. Some makers write a colour space of 2 instead.
  const double space = fields.number(exif::kColourSpace).value_or(exif::kUncalibrated);
  return space == 2 || (space == exif::kUncalibrated && fields.text(exif::kInteropIndex) == "R03");
}

}  // namespace pixmill
