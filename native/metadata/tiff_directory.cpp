#include "metadata/tiff_directory.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/byte_reader.h"
#include "core/byte_writer.h"

namespace pixmill::tiff {
namespace {

constexpr uint16_t kBigVersion = 43;
constexpr uint64_t kMostEntries = 65535;

/// 0 for a type that does not exist.
size_t sizeOfType(uint16_t type) {
  constexpr std::array<uint8_t, 19> kSizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
  return type < kSizes.size() ? kSizes[type] : type == kUtf8 ? 1 : 0;
}

bool isFraction(uint16_t type) { return type == 5 || type == 10; }
bool isInteger(uint16_t type) {
  return type != kAscii && type != kUtf8 && type != 11 && type != 12 && !isFraction(type);
}

uint64_t readNumber(ByteReader& reader, size_t size) {
  return size == 1 ? reader.u8() : size == 2 ? reader.u16() : size == 4 ? reader.u32() : reader.u64();
}

void writeNumber(ByteWriter& writer, uint64_t value, size_t size) {
  writer.zeros(size);
  writer.patch(writer.size() - size, value, size);
}

}  // namespace

Buffer Layout::offsetBytes(uint64_t offset) const {
  if (!isBig && offset > UINT32_MAX) {
    throw Error(ErrorCode::LimitExceeded, "a plain TIFF holds at most 4 GB; set bigtiff, or split the batch");
  }
  ByteWriter writer(order);
  writeNumber(writer, offset, offsetSize());
  return writer.take();
}

uint64_t Field::byteCount() const { return count * sizeOfType(type); }

Structure::Structure(Slice slice) : slice_(std::move(slice)) {
  layout_.order = slice_(0, 1).data()[0] == 'I' ? std::endian::little : std::endian::big;
  layout_.isBig = numberAt(2, 2) == kBigVersion;
}

uint64_t Structure::numberAt(uint64_t offset, size_t size) const {
  const SharedBytes bytes = slice_(offset, size);
  ByteReader reader(bytes.span(), layout_.order);
  return readNumber(reader, size);
}

uint64_t Structure::firstOffset() const { return numberAt(layout_.firstLink(), layout_.offsetSize()); }

Directory Structure::directoryAt(uint64_t offset) const {
  const uint64_t count = numberAt(offset, countSize());
  if (count > kMostEntries) throw corruptError("a directory has too many fields");
  const SharedBytes entries = slice_(offset + countSize(), count * entrySize());
  Directory directory;
  for (ByteReader reader(entries.span(), layout_.order); reader.remaining() > 0;) {
    const uint16_t tag = reader.u16();
    Field field{reader.u16(), readNumber(reader, layout_.offsetSize()), 0, {}};
    const size_t position = reader.position();
    field.offset = readNumber(reader, layout_.offsetSize());
    if (field.count > UINT32_MAX || field.byteCount() == 0) continue;
    if (field.byteCount() <= layout_.offsetSize()) field.values = entries.slice(position, field.byteCount());
    directory.emplace(tag, std::move(field));
  }
  return directory;
}

uint64_t Structure::offsetAfter(uint64_t offset) const {
  return numberAt(offset + lengthAt(offset), layout_.offsetSize());
}

Field Structure::loaded(const Field& field, std::endian order) const {
  const SharedBytes stored = field.values.empty() ? slice_(field.offset, field.byteCount()) : field.values;
  return reordered({field.type, field.count, 0, stored}, layout_.order, order);
}

Field reordered(const Field& field, std::endian from, std::endian to) {
  if (from == to) return field;
  const SharedBytes& stored = field.values;
  const size_t unit = isFraction(field.type) ? 4 : sizeOfType(field.type);
  Buffer swapped(stored.size());
  for (size_t at = 0; at < stored.size(); at += unit) {
    std::ranges::reverse_copy(stored.span().subspan(at, unit), swapped.data() + at);
  }
  return {field.type, field.count, 0, SharedBytes(std::move(swapped))};
}

std::vector<uint64_t> Structure::firstNumbers(const Directory& directory, Tag tag, uint64_t most) const {
  const auto found = directory.find(tag);
  if (found == directory.end() || !isInteger(found->second.type)) return {};
  Field field = found->second;
  field.count = std::min(field.count, most);
  field = loaded(field, layout_.order);
  ByteReader reader(field.values.span(), layout_.order);
  std::vector<uint64_t> numbers(field.count);
  for (uint64_t& number : numbers) number = readNumber(reader, sizeOfType(field.type));
  return numbers;
}

std::vector<uint64_t> Structure::numbers(const Directory& directory, Tag tag) const {
  return firstNumbers(directory, tag, UINT64_MAX);
}

uint64_t Structure::number(const Directory& directory, Tag tag, uint64_t fallback) const {
  const std::vector<uint64_t> first = firstNumbers(directory, tag, 1);
  return first.empty() ? fallback : first[0];
}

double Structure::real(const Directory& directory, Tag tag, double fallback) const {
  const auto found = directory.find(tag);
  if (found == directory.end()) return fallback;
  Field first = found->second;
  first.count = 1;
  return numberIn(loaded(first, layout_.order), layout_.order).value_or(fallback);
}

std::optional<double> numberIn(const Field& field, std::endian order, size_t index) {
  enum : uint8_t { kSignedByte = 6, kSignedShort = 8, kSignedLong, kSignedRational, kFloat, kDouble };
  const size_t size = sizeOfType(field.type);
  if (size == 0 || index >= field.values.size() / size || field.type == kAscii || field.type == kUtf8) return {};
  ByteReader reader(field.values.span().subspan(index * size), order);
  const auto finite = [](double value) { return std::isfinite(value) ? std::optional(value) : std::nullopt; };
  switch (field.type) {
    case kSignedByte: return static_cast<int8_t>(reader.u8());
    case kSignedShort: return reader.i16();
    case kSignedLong: return reader.i32();
    case kFloat: return finite(reader.f32());
    case kDouble: return finite(reader.f64());
    case kRational:
    case kSignedRational: {
      const auto part = [&] { return field.type == kRational ? 1.0 * reader.u32() : 1.0 * reader.i32(); };
      const double numerator = part();
      const double denominator = part();
      return denominator == 0 ? std::nullopt : std::optional(numerator / denominator);
    }
    default: return static_cast<double>(readNumber(reader, size));
  }
}

Field fieldOf(Type type, const std::vector<uint64_t>& numbers, const Layout& layout) {
  ByteWriter writer(layout.order);
  for (const uint64_t number : numbers) writeNumber(writer, number, sizeOfType(type));
  return {type, numbers.size(), 0, SharedBytes(writer.take())};
}

Field offsetField(const std::vector<uint64_t>& offsets, const Layout& layout) {
  return fieldOf(layout.isBig ? kLong8 : kLong, offsets, layout);
}

EncodedDirectory encode(const Directory& directory, uint64_t offset, const Layout& layout) {
  const size_t slot = layout.offsetSize();
  ByteWriter writer(layout.order);
  writeNumber(writer, directory.size(), layout.isBig ? 8 : 2);
  const uint64_t link = offset + writer.size() + directory.size() * (4 + 2 * slot);
  ByteWriter values;
  for (const auto& [tag, field] : directory) {
    writer.u16(tag);
    writer.u16(field.type);
    writeNumber(writer, field.count, slot);
    if (field.values.empty()) {
      writer.bytes(layout.offsetBytes(field.offset).span());
    } else if (field.values.size() <= slot) {
      writer.bytes(field.values.span());
      writer.zeros(slot - field.values.size());
    } else {
      writer.bytes(layout.offsetBytes(link + slot + values.size()).span());
      values.bytes(field.values.span());
      values.zeros(values.size() % 2);
    }
  }
  writer.zeros(slot);
  if (values.size() > 0) writer.bytes(values.span());
  return {writer.take(), link};
}

}  // namespace pixmill::tiff
