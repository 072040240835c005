#include "metadata/exif.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>
#include <vector>

#include "core/byte_reader.h"
#include "core/byte_writer.h"

namespace pixmill {
namespace {

enum Tag : uint16_t {
  kOrientation = 0x0112,
  kXResolution = 0x011a,
  kYResolution = 0x011b,
  kResolutionUnit = 0x0128,
  kArtist = 0x013b,
  kThumbnailOffset = 0x0201,
  kThumbnailLength = 0x0202,
  kCopyright = 0x8298,
  kExifDirectory = 0x8769,
  kGpsDirectory = 0x8825,
  kMakerNote = 0x927c,
  kPixelWidth = 0xa002,
  kPixelHeight = 0xa003,
};
enum Type : uint16_t { kAscii = 2, kShort = 3, kLong = 4, kRational = 5 };
constexpr size_t kEntrySize = 12;

struct Entry {
  uint16_t tag;
  uint16_t type;
  size_t position;
  uint64_t valuePosition;
  uint64_t valueSize;
};

struct Directory {
  size_t position = 0;
  std::vector<Entry> entries;

  size_t linkPosition() const { return position + 2 + entries.size() * kEntrySize; }
  std::optional<Entry> find(uint16_t tag) const {
    const auto found = std::ranges::find(entries, tag, &Entry::tag);
    return found == entries.end() ? std::nullopt : std::optional(*found);
  }
};

uint64_t sizeOfType(uint16_t type) {
  constexpr std::string_view kSizes = "\1\1\1\2\4\10\1\1\2\4\10\4\10\4";
  return type < kSizes.size() ? kSizes[type] : 1;
}

/// Edits happen in place, because maker notes hold offsets that would break if anything moved.
class ExifBlock {
 public:
  explicit ExifBlock(ByteSpan bytes)
      : order_(textOf(bytes).starts_with("II") ? std::endian::little : std::endian::big), block_(order_) {
    block_.bytes(bytes);
    if (at(2).u16() != 42) throw corruptError("no TIFF header");
  }

  Directory root() const { return directoryAt(at(4).u32()); }
  std::optional<Directory> child(const Directory& parent, uint16_t tag) const {
    const auto entry = parent.find(tag);
    return entry ? std::optional(directoryAt(integer(*entry))) : std::nullopt;
  }

  uint32_t integer(const Entry& entry) const {
    return entry.type == kShort ? at(entry.valuePosition).u16() : at(entry.valuePosition).u32();
  }
  double rational(const Entry& entry) const {
    ByteReader reader = at(entry.valuePosition);
    const double numerator = reader.u32();
    const double denominator = entry.type == kRational ? reader.u32() : 0;
    return denominator > 0 ? numerator / denominator : 0;
  }
  ByteSpan value(const Entry& entry) const { return at(entry.valuePosition).bytes(entry.valueSize); }

  void setInteger(const Directory& directory, uint16_t tag, uint32_t number) {
    const auto entry = directory.find(tag);
    if (!entry || (entry->type != kShort && entry->type != kLong) || entry->valueSize > 4) return;
    block_.patch(entry->valuePosition, number, sizeOfType(entry->type));
  }
  void setRational(const Directory& directory, uint16_t tag, double number) {
    const auto entry = directory.find(tag);
    if (!entry || entry->type != kRational || entry->valuePosition + 8 > block_.size()) return;
    block_.patch(entry->valuePosition, std::lround(number * 100), 4);
    block_.patch(entry->valuePosition + 4, 100, 4);
  }

  void wipe(const Directory& directory) {
    uint64_t wiped = 0;
    for (const Entry& entry : directory.entries) {
      wiped += wipe(entry.valuePosition, entry.valueSize);
      if (wiped > block_.size()) throw corruptError("its values overlap");
    }
    wipe(directory.position, directory.linkPosition() - directory.position);
  }

  void remove(const Directory& directory, uint16_t tag) {
    const auto entry = directory.find(tag);
    if (!entry) return;
    wipe(entry->valuePosition, entry->valueSize);
    const size_t end = std::min(directory.linkPosition() + 4, block_.size());
    for (size_t i = entry->position; i + kEntrySize < end; i++) block_.patch(i, block_.span()[i + kEntrySize], 1);
    wipe(end - kEntrySize, kEntrySize);
    block_.patch(directory.position, directory.entries.size() - 1, 2);
  }

  /// Returns the length of the block that is still in use.
  size_t removeThumbnail(const Directory& root) {
    const uint32_t next = at(root.linkPosition()).remaining() >= 4 ? at(root.linkPosition()).u32() : 0;
    wipe(root.linkPosition(), 4);
    if (next == 0 || uint64_t{next} + 2 > block_.size()) return block_.size();
    const Directory thumbnail = directoryAt(next);
    const auto offset = thumbnail.find(kThumbnailOffset);
    const auto length = thumbnail.find(kThumbnailLength);
    if (!offset || !length) return block_.size();
    const uint64_t start = integer(*offset);
    const uint64_t size = integer(*length);
    if (start <= next) return block_.size();
    wipe(start, size);
    return start + size + 1 >= block_.size() ? std::min<uint64_t>(start, block_.size()) : block_.size();
  }

  SharedBytes take(size_t length) { return SharedBytes(block_.take()).slice(0, length); }

 private:
  ByteReader at(uint64_t position) const {
    ByteReader reader(block_.span(), order_);
    reader.seek(position);
    return reader;
  }

  Directory directoryAt(uint64_t position) const {
    ByteReader reader = at(position);
    Directory directory{reader.position(), {}};
    for (int count = reader.u16(); count > 0 && reader.remaining() >= kEntrySize; count--) {
      Entry entry{.position = reader.position()};
      entry.tag = reader.u16();
      entry.type = reader.u16();
      entry.valueSize = reader.u32() * sizeOfType(entry.type);
      const uint32_t offset = reader.u32();
      entry.valuePosition = entry.valueSize <= 4 ? entry.position + 8 : offset;
      directory.entries.push_back(entry);
    }
    return directory;
  }

  /// Returns how many of the bytes lie inside the block.
  uint64_t wipe(uint64_t position, uint64_t length) {
    const uint64_t end = std::min<uint64_t>(position + length, block_.size());
    for (uint64_t i = position; i < end; i++) block_.patch(i, 0, 1);
    return end - std::min(position, end);
  }

  std::endian order_;
  ByteWriter block_;
};

SharedBytes copyrightOnly(const ExifBlock& block) {
  const Directory root = block.root();
  std::vector<Entry> kept;
  for (const Tag tag : {kArtist, kCopyright}) {
    if (const auto entry = root.find(tag)) kept.push_back(*entry);
  }
  if (kept.empty()) return {};

  ByteWriter writer;
  writer.text("MM");
  writer.u16(42);
  writer.u32(8);
  writer.u16(kept.size());
  const size_t valuesPosition = writer.size() + kept.size() * kEntrySize + 4;
  ByteWriter values;
  for (const Entry& entry : kept) {
    const ByteSpan text = block.value(entry);
    writer.u16(entry.tag);
    writer.u16(kAscii);
    writer.u32(text.size());
    if (text.size() <= 4) {
      writer.bytes(text);
      writer.zeros(4 - text.size());
    } else {
      writer.u32(valuesPosition + values.size());
      values.bytes(text);
      values.zeros(text.size() % 2);
    }
  }
  writer.u32(0);
  writer.bytes(values.span());
  return SharedBytes(writer.take());
}

void removeLocation(ExifBlock& block) {
  if (const auto gps = block.child(block.root(), kGpsDirectory)) block.wipe(*gps);
  block.remove(block.root(), kGpsDirectory);
  // Several makers write place names and coordinates into their own undocumented notes.
  if (const auto details = block.child(block.root(), kExifDirectory)) block.remove(*details, kMakerNote);
}

void makeUpright(ExifBlock& block) {
  const Directory root = block.root();
  block.setInteger(root, kOrientation, 1);
  // A field of an unusual type is read, but cannot be set.
  const auto entry = root.find(kOrientation);
  if (entry && block.integer(*entry) != 1) block.remove(root, kOrientation);
}

}  // namespace

ExifFacts readExifFacts(ByteSpan exif) {
  ExifFacts facts;
  if (exif.empty()) return facts;
  try {
    const ExifBlock block(exif);
    const Directory root = block.root();
    if (const auto entry = root.find(kOrientation)) {
      const uint32_t orientation = block.integer(*entry);
      if (orientation >= 1 && orientation <= 8) facts.orientation = static_cast<int>(orientation);
    }
    const auto unitEntry = root.find(kResolutionUnit);
    const uint32_t unit = unitEntry ? block.integer(*unitEntry) : 2;
    const double perInch = unit == 2 ? 1 : unit == 3 ? 2.54 : 0;
    if (const auto entry = root.find(kXResolution)) facts.xDensity = block.rational(*entry) * perInch;
    if (const auto entry = root.find(kYResolution)) facts.yDensity = block.rational(*entry) * perInch;
  } catch (const Error&) {
    return {facts.orientation};
  }
  return facts;
}

SharedBytes withoutExifPrefix(const SharedBytes& block) {
  const bool hasPrefix = block.size() >= 6 && textOf(block.span()).starts_with("Exif");
  return hasPrefix ? block.slice(6, block.size() - 6) : block;
}

SharedBytes exifForOutput(const Metadata& metadata, Size size, MetadataPolicy policy) {
  if (metadata.exif.empty() || policy == MetadataPolicy::None) return {};
  try {
    ExifBlock block(metadata.exif.span());
    if (policy == MetadataPolicy::Copyright) return copyrightOnly(block);
    if (policy == MetadataPolicy::NoLocation) removeLocation(block);
    makeUpright(block);
    const Directory root = block.root();
    if (metadata.xDensity > 0) {
      block.setInteger(root, kResolutionUnit, 2);
      block.setRational(root, kXResolution, metadata.xDensity);
      block.setRational(root, kYResolution, metadata.yDensity);
    }
    if (const auto details = block.child(root, kExifDirectory)) {
      block.setInteger(*details, kPixelWidth, size.width);
      block.setInteger(*details, kPixelHeight, size.height);
    }
    const SharedBytes edited = block.take(block.removeThumbnail(root));
    // Fields that repeat or overlap can bring an orientation back, and viewers would turn the pixels again.
    return readExifFacts(edited.span()).orientation == 1 ? edited : SharedBytes();
  } catch (const Error&) {
    return {};
  }
}

}  // namespace pixmill
