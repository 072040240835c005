#include "formats/png/metadata_chunks.h"

#include <zlib.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "core/byte_reader.h"
#include "formats/png/chunks.h"
#include "formats/png/deflate/inflater.h"
#include "metadata/exif.h"
#include "metadata/iptc.h"

namespace pixmill::png {
namespace {

using namespace std::string_view_literals;

constexpr uint32_t kProfile = chunkType("iCCP");
constexpr uint32_t kExif = chunkType("eXIf");
constexpr uint32_t kDensity = chunkType("pHYs");
constexpr uint32_t kText = chunkType("tEXt");
constexpr uint32_t kPackedText = chunkType("zTXt");
constexpr uint32_t kInternationalText = chunkType("iTXt");
constexpr std::string_view kXmpKeyword = "XML:com.adobe.xmp";
// ImageMagick, GIMP and exiftool keep blocks that have no chunk of their own as hexadecimal text under this keyword.
constexpr std::string_view kRawKeyword = "Raw profile type ";
constexpr double kMetresPerInch = 0.0254;

std::string_view terminatedText(ByteReader& reader) {
  const size_t length = ByteReader(reader).text(reader.remaining()).find('\0');
  const std::string_view text = reader.text(length);
  reader.skip(1);
  return text;
}

SharedBytes restOf(ByteReader& reader, bool isPacked, size_t& room) {
  const ByteSpan rest = reader.bytes(reader.remaining());
  Buffer contents;
  const auto keep = [&](ByteSpan part) {
    const bool fits = part.size() <= room;
    room -= std::min(room, part.size());
    if (!fits) throw corruptError("its metadata is too large");
    contents.append(part);
  };
  if (isPacked) {
    Inflater inflater;
    inflater.feed(rest);
    for (ByteSpan part; !(part = inflater.peek(4096)).empty(); inflater.skip(part.size())) keep(part);
    if (!inflater.isFinished()) throw truncatedError();
  } else {
    keep(rest);
  }
  return SharedBytes(std::move(contents));
}

/// The text is a line with a name, a line with a length, and then the digits.
SharedBytes fromRawProfile(std::string_view text) {
  size_t position = text.find('\n', text.find('\n', 1) + 1);
  Buffer bytes(text.size() / 2);
  size_t count = 0;
  while ((position = text.find_first_not_of(" \r\n", position)) < text.size() - 1 && !text.empty()) {
    const char* digits = &text[position];
    if (std::from_chars(digits, digits + 2, bytes.data()[count++], 16).ptr != digits + 2) break;
    position += 2;
  }
  bytes.resize(count);
  return SharedBytes(std::move(bytes));
}

std::string asRawProfile(std::string_view name, ByteSpan bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  const std::string length = std::to_string(bytes.size());
  std::string text =
      "\n" + std::string(name) + "\n" + std::string(8 - std::min<size_t>(8, length.size()), ' ') + length;
  for (size_t i = 0; i < bytes.size(); i++) {
    if (i % 36 == 0) text += '\n';
    text += {kDigits[bytes[i] >> 4], kDigits[bytes[i] & 15]};
  }
  return text + '\n';
}

void readText(uint32_t type, ByteReader& reader, Metadata& metadata, size_t& room) {
  const std::string_view keyword = terminatedText(reader);
  const std::string_view raw = keyword.starts_with(kRawKeyword) ? keyword.substr(kRawKeyword.size()) : "";
  const bool isExif = (raw == "exif" || raw == "APP1") && metadata.exif.empty();
  if (keyword != kXmpKeyword && !isExif && raw != "xmp" && raw != "iptc") return;
  bool isPacked = type == kPackedText;
  if (type == kInternationalText) isPacked = reader.u8() != 0;
  if (type != kText) reader.skip(1);
  if (type == kInternationalText) {
    terminatedText(reader);
    terminatedText(reader);
  }
  SharedBytes block = restOf(reader, isPacked, room);
  if (!raw.empty()) block = fromRawProfile(textOf(block.span()));
  if (isExif) {
    metadata.exif = withoutExifPrefix(block);
  } else if (raw == "iptc") {
    metadata.iptc = textOf(block.span()).starts_with("8BIM") ? block : resourcesWithIptc(block.span());
  } else {
    metadata.xmp = block;
  }
}

double perInch(uint32_t perMetre) {
  // Whole pixels per metre cannot state 300 per inch exactly.
  const double exact = perMetre * kMetresPerInch;
  return std::abs(exact - std::round(exact)) < kMetresPerInch ? std::round(exact) : std::round(exact * 100) / 100;
}

std::array<uint8_t, 4> perMetre(double density) {
  return bigEndian(static_cast<uint32_t>(std::clamp<double>(std::round(density / kMetresPerInch), 1, INT32_MAX)));
}

Buffer packed(ByteSpan bytes) {
  uLongf size = compressBound(static_cast<uLong>(bytes.size()));
  Buffer result(size);
  if (compress(result.data(), &size, bytes.data(), static_cast<uLong>(bytes.size())) != Z_OK) throw std::bad_alloc();
  result.resize(size);
  return result;
}

}  // namespace

bool mayHoldMetadata(uint32_t type) {
  return type == kProfile || type == kExif || type == kDensity || type == kText || type == kPackedText ||
         type == kInternationalText;
}

void readMetadataChunk(uint32_t type, ByteSpan contents, Metadata& metadata, size_t& room) {
  ByteReader reader(contents);
  if (type == kProfile) {
    terminatedText(reader);
    reader.skip(1);
    metadata.icc = restOf(reader, true, room);
  } else if (type == kExif) {
    metadata.exif = withoutExifPrefix(restOf(reader, false, room));
  } else if (type == kDensity) {
    const uint32_t x = reader.u32();
    const uint32_t y = reader.u32();
    if (reader.u8() != 1 || perInch(x) == 0 || perInch(y) == 0) return;
    metadata.xDensity = perInch(x);
    metadata.yDensity = perInch(y);
  } else {
    readText(type, reader, metadata, room);
  }
}

void writeMetadataChunks(const Metadata& metadata, Target& target) {
  if (!metadata.icc.empty()) writeChunk(target, kProfile, {bytesOf("icc\0\0"sv), packed(metadata.icc.span()).span()});
  if (metadata.xDensity > 0 && metadata.yDensity > 0) {
    writeChunk(target, kDensity, {perMetre(metadata.xDensity), perMetre(metadata.yDensity), bytesOf("\1")});
  }
  if (!metadata.exif.empty()) writeChunk(target, kExif, {metadata.exif.span()});
  if (!metadata.xmp.empty()) {
    writeChunk(target, kInternationalText, {bytesOf(kXmpKeyword), bytesOf("\0\0\0\0\0"sv), metadata.xmp.span()});
  }
  if (!metadata.iptc.empty()) {
    const Buffer text = packed(bytesOf(asRawProfile("iptc", metadata.iptc.span())));
    writeChunk(target, kPackedText, {bytesOf(kRawKeyword), bytesOf("iptc\0\0"sv), text.span()});
  }
}

}  // namespace pixmill::png
