#include "formats/psd/file.h"

#include <algorithm>
#include <array>

#include "core/unicode.h"
#include "formats/layered/bounds.h"

namespace pixmill::psd {
namespace {

using layered::SourceCursor;

constexpr int kMostChannels = 64;
constexpr int kLongestSide = 300'000;
constexpr size_t kBlockHeaderSize = 12;
constexpr size_t kMostBlocks = 4096;

uint64_t readLength(SourceCursor& in, bool wide) { return wide ? in.fields(8).u64() : in.fields(4).u32(); }
SharedBytes readCounted(SourceCursor& in) { return in.bytes(readLength(in, false)); }

bool fitsMode(int depth, Mode mode) {
  switch (mode) {
    case Mode::Bitmap: return depth == 1;
    case Mode::Indexed: return depth == 8;
    case Mode::Grey:
    case Mode::Rgb: return depth == 8 || depth == 16 || depth == 32;
    case Mode::Cmyk:
    case Mode::Multichannel:
    case Mode::Duotone:
    case Mode::Lab: return depth == 8 || depth == 16;
  }
  return false;
}

void readHeader(ByteReader header, File& file) {
  header.skip(4);
  file.large = header.u16() == 2;
  header.skip(6);
  file.channelCount = header.u16();
  file.size.height = header.i32();
  file.size.width = header.i32();
  file.depth = header.u16();
  file.mode = static_cast<Mode>(header.u16());
  if (file.size.empty() || std::max(file.size.width, file.size.height) > kLongestSide) {
    throw corruptError("it states an impossible size");
  }
  if (file.channelCount < 1 || file.channelCount > kMostChannels || !fitsMode(file.depth, file.mode)) {
    throw corruptError("it states an impossible colour mode");
  }
}

void readResources(SourceCursor in, File& file) {
  while (in.remaining() >= kBlockHeaderSize && file.resources.size() < UINT16_MAX) {
    Resource resource;
    resource.signature = in.text(4);
    resource.id = in.fields(2).u16();
    const size_t nameLength = in.fields(1).u8();
    if ((nameLength | 1) + 4 > in.remaining()) return;
    resource.name = in.text(nameLength | 1).substr(0, nameLength);
    const uint64_t length = readLength(in, false);
    if (length > in.remaining()) return;
    resource.data = in.bytes(length);
    in.skip(std::min(length % 2, in.remaining()));
    file.resources.push_back(std::move(resource));
  }
}

/// Writers pad blocks to 1, 2 or 4 bytes, so the next one is found by its signature.
bool findBlock(SourceCursor& in) {
  for (int padding = 0; padding < 4 && in.remaining() >= kBlockHeaderSize; padding++, in.skip(1)) {
    const std::string_view signature = textOf(in.peek(4).span());
    if (signature == "8BIM" || signature == "8B64") return true;
  }
  return false;
}

template <typename Visit>
void readBlocks(SourceCursor& in, bool large, Visit visit) {
  for (size_t count = 0; findBlock(in); count++) {
    if (count == kMostBlocks) throw corruptError("it has an absurd number of blocks");
    const std::string signature = in.text(4);
    const std::string key = in.text(4);
    const uint64_t length = readLength(in, large && (signature == "8B64" || hasWideLength(key)));
    visit(signature, key, in.section(std::min(length, in.remaining())));
  }
}

Record readRecord(SourceCursor& in, bool large) {
  Record record;
  ByteReader start = in.fields(18);
  record.bounds = readRect(start);
  if (std::max(record.bounds.width, record.bounds.height) > 2 * kLongestSide)
    throw corruptError("a layer has an impossible size");
  const int channelCount = start.u16();
  if (channelCount > kMostChannels) throw corruptError("a layer has too many channels");
  for (int i = 0; i < channelCount; i++) {
    const int id = in.fields(2).i16();
    record.channels.push_back({id, {0, readLength(in, large)}});
  }
  ByteReader blending = in.fields(12);
  if (blending.text(4) != "8BIM") throw corruptError("a layer's record is invalid");
  record.blendKey = blending.text(4);
  record.opacity = blending.u8();
  record.clipping = blending.u8();
  record.flags = blending.u8();

  SourceCursor extra = in.section(readLength(in, false));
  if (extra.remaining() == 0) return record;
  record.maskData = readCounted(extra);
  record.blendRanges = readCounted(extra);
  record.name = extra.text(extra.fields(1).u8());
  readBlocks(extra, large, [&](const std::string& /*signature*/, const std::string& key, SourceCursor data) {
    record.blocks.push_back({key, data.bytes(data.remaining())});
  });
  return record;
}

void readLayers(SourceCursor in, File& file) {
  if (in.remaining() < 2) return;
  const int count = in.fields(2).i16();
  file.declaresTransparency |= count < 0;
  for (int i = 0; i < std::abs(count); i++) file.records.push_back(readRecord(in, file.large));
  for (Record& record : file.records) {
    for (Channel& channel : record.channels) channel.data = in.skip(channel.data.length);
  }
}

void readLayerSection(SourceCursor in, File& file) {
  if (in.remaining() < (file.large ? 8U : 4U)) return;
  readLayers(in.section(readLength(in, file.large)), file);
  // Some writers leave the global mask out, length and all.
  if (in.remaining() >= 4 && ByteReader(in.peek(4).span()).u32() <= in.remaining() - 4 &&
      textOf(in.peek(4).span()) != "8BIM") {
    file.globalMask = readCounted(in);
  }
  readBlocks(in, file.large, [&](const std::string& signature, const std::string& key, SourceCursor data) {
    if (key == "Lr16" || key == "Lr32" || key == "Layr") {
      if (file.records.empty()) readLayers(data, file);
    } else if (key == "Mtrn" || key == "Mt16" || key == "Mt32") {
      file.declaresTransparency = true;
    } else {
      file.blocks.push_back({signature, key, data.skip(data.remaining())});
    }
  });
}

}  // namespace

const Channel* Record::channel(int id) const {
  const auto found = std::ranges::find(channels, id, &Channel::id);
  return found == channels.end() ? nullptr : &*found;
}

const SharedBytes* Record::block(std::initializer_list<std::string_view> keys) const {
  const auto found = std::ranges::find_first_of(blocks, keys, {}, &Block::key);
  return found == blocks.end() ? nullptr : &found->data;
}

int Record::setting(std::string_view key, int fallback) const {
  const SharedBytes* data = block({key});
  return data == nullptr || data->empty() ? fallback : data->data()[0];
}

Section Record::section() const {
  const SharedBytes* data = block({"lsct", "lsdk"});
  const uint32_t type = data == nullptr || data->size() < 4 ? 0 : ByteReader(data->span()).u32();
  return type <= 3 ? static_cast<Section>(type) : Section::Layer;
}

SharedBytes File::resource(uint16_t id) const {
  const auto found = std::ranges::find(resources, id, &Resource::id);
  return found == resources.end() ? SharedBytes() : found->data;
}

File parseFile(const Source& source, Context& context) {
  File file(source);
  SourceCursor in(source);
  readHeader(in.fields(26), file);
  context.checkSize(file.size);
  file.modeData = readCounted(in);
  readResources(in.section(readLength(in, false)), file);
  readLayerSection(in.section(readLength(in, file.large)), file);
  file.merged = in.skip(in.remaining());
  return file;
}

SourceCursor cursorAt(const File& file, const Extent& data) {
  SourceCursor in(file.source);
  in.skip(data.offset);
  return in.section(data.length);
}

bool hasWideLength(std::string_view key) {
  static constexpr std::array<std::string_view, 21> kKeys{"LMsk", "Lr16", "Lr32", "Layr", "Mt16", "Mt32", "Mtrn",
                                                          "Alph", "FMsk", "lnk2", "FEid", "FXid", "PxSD", "lnkE",
                                                          "lnk3", "pths", "extd", "extn", "cinf", "artd", "FELS"};
  return std::ranges::find(kKeys, key) != kKeys.end();
}

Rect readRect(ByteReader& reader) {
  const int top = layered::coordinate(reader.i32());
  const int left = layered::coordinate(reader.i32());
  const int bottom = layered::coordinate(reader.i32());
  const int right = layered::coordinate(reader.i32());
  return {left, top, std::max(0, right - left), std::max(0, bottom - top)};
}

std::string readUnicode(ByteReader& reader) {
  ByteReader letters = reader.section(uint64_t{reader.u32()} * 2);
  std::u16string units;
  while (letters.remaining() > 0) units += static_cast<char16_t>(letters.u16());
  return utf8Of(units);
}

}  // namespace pixmill::psd
