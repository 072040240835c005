#include "formats/layered/zip_reader.h"

#include <algorithm>
#include <array>

#include "core/byte_reader.h"
#include "formats/layered/deflate.h"
#include "formats/layered/source_cursor.h"
#include "formats/png/deflate/checksums.h"

namespace pixmill::layered {
namespace {

constexpr auto kOrder = std::endian::little;
constexpr std::string_view kLocalHeader = "PK\3\4";
constexpr size_t kLocalHeaderSize = 30;
constexpr uint32_t kSeeZip64 = 0xFFFFFFFF;
constexpr uint16_t kDeflated = 8;

Extent directoryOf(const Source& source) {
  constexpr size_t kEndSize = 22;
  constexpr size_t kLocatorSize = 20;
  const uint64_t tailSize = std::min<uint64_t>(source.size(), kLocatorSize + kEndSize + 0xFFFF);
  const SharedBytes tail = source.slice(source.size() - tailSize, tailSize);
  const std::string_view text = textOf(tail.span());
  const size_t end = text.rfind("PK\5\6");
  if (end == std::string_view::npos) throw truncatedError();

  ByteReader reader(tail.span(), kOrder);
  if (end >= kLocatorSize && text.substr(end - kLocatorSize).starts_with("PK\6\7")) {
    reader.seek(end - 12);
    const SharedBytes record = source.slice(reader.u64(), 56);
    ByteReader wide(record.span().subspan(40), kOrder);
    const uint64_t length = wide.u64();
    return {wide.u64(), length};
  }
  reader.seek(end + 12);
  const uint64_t length = reader.u32();
  return {reader.u32(), length};
}

void readZip64Sizes(ByteReader extra, ZipMember& member) {
  while (extra.remaining() >= 4) {
    const uint16_t id = extra.u16();
    const uint16_t length = extra.u16();
    ByteReader field = extra.section(std::min<size_t>(length, extra.remaining()));
    if (id != 1) continue;
    for (uint64_t* value : {&member.size, &member.packedSize, &member.offset}) {
      if (*value == kSeeZip64) *value = field.u64();
    }
  }
}

std::string_view withoutRoot(std::string_view name) {
  while (name.starts_with('/') || name.starts_with("./")) name.remove_prefix(1);
  return name;
}

ZipMember readMember(ByteReader& directory) {
  ZipMember member;
  directory.skip(4);
  if ((directory.u16() & 1) != 0) {
    throw Error(ErrorCode::UnsupportedFeature, "it is encrypted; save it without a password");
  }
  member.method = directory.u16();
  directory.skip(4);
  member.crc = directory.u32();
  member.packedSize = directory.u32();
  member.size = directory.u32();
  const uint16_t nameLength = directory.u16();
  const uint16_t extraLength = directory.u16();
  const uint16_t commentLength = directory.u16();
  directory.skip(8);
  member.offset = directory.u32();
  member.name = withoutRoot(directory.text(nameLength));
  readZip64Sizes(directory.section(extraLength), member);
  directory.skip(commentLength);
  return member;
}

}  // namespace

ZipReader::ZipReader(Source source) : source_(std::move(source)) {
  const Extent extent = directoryOf(source_);
  const SharedBytes bytes = source_.slice(extent.offset, extent.length);
  uint64_t unclaimed = source_.size();
  for (ByteReader directory(bytes.span(), kOrder); directory.remaining() >= 4 && directory.text(4) == "PK\1\2";) {
    const ZipMember member = readMember(directory);
    if (member.packedSize > unclaimed) throw corruptError("the members of its archive overlap");
    unclaimed -= member.packedSize;
    members_.insert_or_assign(member.name, member);
  }
}

const ZipMember* ZipReader::find(std::string_view name) const {
  const auto found = members_.find(withoutRoot(name));
  return found == members_.end() ? nullptr : &found->second;
}

const ZipMember& ZipReader::at(std::string_view name) const {
  const ZipMember* member = find(name);
  if (member == nullptr) throw corruptError("its archive lacks \"" + std::string(name.substr(0, 200)) + "\"");
  return *member;
}

uint64_t ZipReader::dataOffsetOf(const ZipMember& member) const {
  if (member.method != 0 && member.method != kDeflated) {
    throw Error(ErrorCode::UnsupportedFeature, "its archive is not compressed with deflate; save the file again");
  }
  const SharedBytes header = source_.slice(member.offset, kLocalHeaderSize);
  if (!textOf(header.span()).starts_with(kLocalHeader)) throw corruptError("its archive's directory is wrong");
  ByteReader lengths(header.span().last(4), kOrder);
  const uint64_t nameLength = lengths.u16();
  return member.offset + kLocalHeaderSize + nameLength + lengths.u16();
}

SharedBytes ZipReader::packed(const ZipMember& member) const {
  return source_.slice(dataOffsetOf(member), member.packedSize);
}

SharedBytes ZipReader::read(const ZipMember& member, uint64_t most) const {
  if (member.size > most) {
    throw Error(ErrorCode::LimitExceeded, "\"" + member.name + "\" in it unpacks to " + std::to_string(member.size) +
                                              " bytes, far more than it can need; save the file again");
  }
  SharedBytes bytes = packed(member);
  if (member.method == kDeflated) bytes = SharedBytes(inflated(bytes.span(), member.size, Wrapping::None));
  if (bytes.size() != member.size || png::crcOf(bytes.span()) != member.crc) {
    throw corruptError("the checksum of \"" + member.name + "\" is wrong");
  }
  return bytes;
}

SharedBytes ZipReader::readStart(const ZipMember& member, size_t count) const {
  constexpr size_t kRoomForCodes = 1024;
  const SharedBytes start =
      source_.slice(dataOffsetOf(member), std::min<uint64_t>(member.packedSize, 2 * count + kRoomForCodes));
  if (member.method != kDeflated) return start.slice(0, std::min(count, start.size()));
  Buffer bytes(count);
  bytes.resize(inflateStart(start.span(), bytes.span(), Wrapping::None));
  return SharedBytes(std::move(bytes));
}

bool hasMimeType(ByteSpan head, std::string_view type) {
  constexpr std::string_view kName = "mimetype";
  const std::string_view text = textOf(head);
  if (!text.starts_with(kLocalHeader)) return false;
  // It should be first and stored, but an archive that was packed again by hand may have it otherwise.
  const size_t name = text.find(kName, kLocalHeaderSize);
  if (name == std::string_view::npos) return false;
  const size_t start = name + kName.size() + ByteReader(head.subspan(name - 2), kOrder).u16();
  if (start >= text.size()) return false;
  if (text.substr(start).starts_with(type)) return true;
  std::array<uint8_t, 64> unpacked{};
  const size_t count = inflateStart(head.subspan(start), unpacked, Wrapping::None);
  return textOf(ByteSpan(unpacked).first(count)).starts_with(type);
}

}  // namespace pixmill::layered
