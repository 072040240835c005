#include "formats/png/metadata_chunks.h"

#include <zlib.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "core/byte_reader.h"
#include "core/content_kind.h"
#include "core/unicode.h"
#include "formats/png/chunks.h"
#include "formats/png/deflate/inflater.h"
#include "metadata/exif.h"
#include "metadata/iptc.h"
#include "metadata/previews.h"
#include "metadata/xmp.h"

namespace pixmill::png {
namespace {

using namespace std::string_view_literals;

constexpr uint32_t kProfile = chunkType("iCCP");
constexpr uint32_t kCodePoints = chunkType("cICP");
constexpr uint32_t kSrgb = chunkType("sRGB");
constexpr uint32_t kGamma = chunkType("gAMA");
constexpr uint32_t kChromaticities = chunkType("cHRM");
constexpr uint32_t kExif = chunkType("eXIf");
constexpr uint32_t kDensity = chunkType("pHYs");
constexpr uint32_t kText = chunkType("tEXt");
constexpr uint32_t kPackedText = chunkType("zTXt");
constexpr uint32_t kInternationalText = chunkType("iTXt");
constexpr std::string_view kXmpKeyword = "XML:com.adobe.xmp";
// ImageMagick, GIMP and exiftool keep blocks that have no chunk of their own as hexadecimal text under this keyword.
constexpr std::string_view kRawKeyword = "Raw profile type ";
constexpr double kMetresPerInch = 0.0254;
/// In a chunk's type: an editor that does not know the chunk may keep it whatever it does to the pixels.
constexpr uint32_t kSafeToCopy = 0x20;
constexpr size_t kLargestCarried = size_t{1} << 20;
constexpr size_t kMostOfAKind = 4096;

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

void writeText(const TextEntry& entry, Target& target) {
  constexpr size_t kLongestUnpacked = 1024;
  std::string keyword;
  for (const char16_t letter : utf16Of(entry.keyword)) keyword += letter <= 0xff ? static_cast<char>(letter) : '?';
  const bool isPacked = entry.text.size() > kLongestUnpacked;
  const bool isAscii =
      entry.language.empty() && std::ranges::all_of(bytesOf(entry.text), [](uint8_t byte) { return byte < 128; });
  // Programs that keep their settings in a text look for it in the plainest chunk.
  if (isAscii && entry.text.size() <= kLargestCarried)
    return writeChunk(target, kText, {bytesOf(keyword), bytesOf("\0"sv), bytesOf(entry.text)});
  const Buffer text = isPacked ? packed(bytesOf(entry.text)) : Buffer();
  writeChunk(target, kInternationalText,
             {bytesOf(keyword), bytesOf(isPacked ? "\0\1\0"sv : "\0\0\0"sv), bytesOf(entry.language), bytesOf("\0\0"sv),
              isPacked ? text.span() : bytesOf(entry.text)});
}

/// macOS keeps a PNG's orientation in XMP alone.
int orientationIn(const SharedBytes& packet) {
  if (textOf(packet.span()).find("Orientation") == std::string_view::npos) return 1;
  Xmp xmp;
  xmp.read(packet.span());
  const double orientation = xmp.number("tiff:Orientation").value_or(1);
  return orientation >= 1 && orientation <= 8 ? static_cast<int>(orientation) : 1;
}

}  // namespace

ChunkRole roleOf(uint32_t type) {
  const auto isAmong = [name = bigEndian(type)](std::string_view names) {
    return names.find(textOf(name)) != std::string_view::npos;
  };
  if (isAmong("IHDR PLTE IDAT IEND tRNS acTL fcTL fdAT sBIT bKGD hIST sPLT")) return ChunkRole::Picture;
  if (isAmong("iCCP cICP sRGB gAMA cHRM mDCV cLLI mDCv cLLi")) return ChunkRole::Colour;
  // Apple's iDOT holds offsets that no longer hold once metadata is written anew.
  if (isAmong("eXIf pHYs tEXt zTXt iTXt iDOT")) return ChunkRole::Metadata;
  if (isAmong("tIME vpAg caNv orNT")) return ChunkRole::Dispensable;
  return isAmong("caBX") ? ChunkRole::Credentials : ChunkRole::Unknown;
}

bool MetadataChunks::begin(uint32_t type, uint32_t length) {
  const ChunkRole role = roleOf(type);
  if (role != ChunkRole::Unknown && role != ChunkRole::Credentials) {
    return role == ChunkRole::Colour || (role == ChunkRole::Metadata && type != chunkType("iDOT"));
  }
  const Content content = role == ChunkRole::Credentials
                              ? Content{ContentKind::Credentials}
                              : Content{ContentKind::UnknownBlock, std::string(textOf(bigEndian(type))) + " chunk"};
  if (contents_.size() < 16 && std::ranges::find(contents_, content) == contents_.end()) contents_.push_back(content);
  return (type & kSafeToCopy) != 0 && length <= kLargestCarried && metadata_.privateBlocks.size() < kMostOfAKind;
}

void MetadataChunks::read(uint32_t type, ByteSpan contents) {
  constexpr double kUnit = 100000;
  ByteReader reader(contents);
  if (type == kProfile) {
    terminatedText(reader);
    reader.skip(1);
    colour_.icc = restOf(reader, true, room_);
  } else if (type == kCodePoints) {
    colour_.codePoints = CodePoints{reader.u8(), reader.u8()};
  } else if (type == kSrgb) {
    colour_.isSrgb = true;
  } else if (type == kGamma) {
    colour_.gamma = reader.u32() / kUnit;
  } else if (type == kChromaticities) {
    Chromaticities read{};
    for (double& coordinate : read) coordinate = reader.u32() / kUnit;
    colour_.chromaticities = read;
  } else if (type == kExif) {
    metadata_.exif = withoutExifPrefix(restOf(reader, false, room_));
  } else if (type == kDensity) {
    const uint32_t x = reader.u32();
    const uint32_t y = reader.u32();
    if (reader.u8() != 1 || perInch(x) == 0 || perInch(y) == 0) return;
    metadata_.xDensity = perInch(x);
    metadata_.yDensity = perInch(y);
  } else if (roleOf(type) == ChunkRole::Metadata) {
    readText(type, contents);
  } else if (roleOf(type) == ChunkRole::Unknown && !holdsPreview(contents)) {
    metadata_.privateBlocks.push_back({"png", type, restOf(reader, false, room_)});
  }
}

void MetadataChunks::readText(uint32_t type, ByteSpan contents) {
  ByteReader reader(contents);
  const std::string_view keyword = terminatedText(reader);
  bool isPacked = type == kPackedText;
  if (type == kInternationalText) isPacked = reader.u8() != 0;
  if (type != kText) reader.skip(1);
  const std::string_view language = type == kInternationalText ? terminatedText(reader) : "";
  if (type == kInternationalText) terminatedText(reader);
  const SharedBytes text = restOf(reader, isPacked, room_);

  const std::string_view raw = keyword.starts_with(kRawKeyword) ? keyword.substr(kRawKeyword.size()) : "";
  const SharedBytes block = raw.empty() ? text : fromRawProfile(textOf(text.span()));
  if (keyword == kXmpKeyword || raw == "xmp") {
    metadata_.xmp = block;
  } else if (raw == "exif" || raw == "APP1") {
    if (metadata_.exif.empty()) metadata_.exif = withoutExifPrefix(block);
  } else if (raw == "iptc" || raw == "8bim") {
    Buffer both;
    both.append(metadata_.iptc.span());
    both.append((textOf(block.span()).starts_with("8BIM") ? block : resourcesWithIptc(block.span())).span());
    room_ -= std::min(room_, both.size());
    metadata_.iptc = SharedBytes(std::move(both));
  } else if (raw == "icc" || raw == "icm") {
    if (colour_.icc.empty()) colour_.icc = block;
  } else if (metadata_.texts.size() < kMostOfAKind && !keyword.empty()) {
    // ImageMagick writes the standard's keywords in lower case.
    std::string name = utf8Of(keyword);
    if (name == "comment" || name == "copyright" || name == "author" || name == "title" || name == "description")
      name[0] = static_cast<char>(name[0] - 'a' + 'A');
    metadata_.texts.push_back({std::move(name), utf8Of(textOf(text.span())), utf8Of(language)});
  }
}

void MetadataChunks::describe(Header& header) const {
  const ExifFacts exif = readExifFacts(metadata_.exif.span());
  ColourSignals colour = colour_;
  colour.exifSaysAdobeRgb = exif.isAdobeRgb;
  header.metadata = metadata_;
  header.metadata.icc = decideProfile(colour, header.model == ColourModel::Grey);
  header.orientation = exif.statesOrientation ? exif.orientation : orientationIn(metadata_.xmp);
  header.contents = contents_;
  if (const std::string_view range = colour.codePoints.value_or(CodePoints()).highRangeName(); !range.empty()) {
    header.contents.push_back({ContentKind::HighDynamicRange, std::string(range)});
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
  for (const TextEntry& entry : metadata.texts) writeText(entry, target);
  for (const PrivateBlock& block : metadata.privateBlocks) writeChunk(target, block.id, {block.bytes.span()});
}

}  // namespace pixmill::png
