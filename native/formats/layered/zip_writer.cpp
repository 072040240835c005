#include "formats/layered/zip_writer.h"

#include <algorithm>

#include "core/error.h"
#include "formats/png/deflate/checksums.h"

namespace pixmill::layered {
namespace {

constexpr uint16_t kVersion = 20;

void checkFits(bool fits) {
  if (fits) return;
  throw Error(ErrorCode::LimitExceeded, "the archive would pass 4 GB or 65,534 members; write PSB or XCF instead");
}

/// The fields that a local header and the directory have in common.
void describe(const ZipMember& member, ByteWriter& out) {
  constexpr uint16_t kUtf8Name = 1 << 11;
  constexpr uint16_t kFirstDay = 1 << 5 | 1;
  const bool isAscii = std::ranges::all_of(bytesOf(member.name), [](uint8_t byte) { return byte < 128; });
  out.u16(kVersion);
  out.u16(isAscii ? 0 : kUtf8Name);
  out.u16(member.method);
  out.u16(0);
  out.u16(kFirstDay);
  out.u32(member.crc);
  out.u32(member.packedSize);
  out.u32(member.size);
  out.u16(member.name.size());
  out.u16(0);
}

}  // namespace

void ZipWriter::store(const std::string& name, ByteSpan bytes) {
  add({.name = name, .crc = png::crcOf(bytes), .size = bytes.size(), .packedSize = bytes.size()}, bytes);
}

void ZipWriter::copy(const ZipReader& archive, const ZipMember& member) { add(member, archive.packed(member).span()); }

void ZipWriter::add(const ZipMember& member, ByteSpan packed) {
  checkFits(++count_ < UINT16_MAX && member.size < UINT32_MAX);
  directory_.text("PK\1\2");
  directory_.u16(kVersion);
  describe(member, directory_);
  directory_.zeros(10);
  directory_.u32(target_.size());
  directory_.text(member.name);

  ByteWriter header(std::endian::little);
  header.text("PK\3\4");
  describe(member, header);
  header.text(member.name);
  target_.write(header.span());
  target_.write(packed);
  checkFits(target_.size() < UINT32_MAX);
}

void ZipWriter::finish() {
  const size_t length = directory_.size();
  directory_.text("PK\5\6");
  directory_.zeros(4);
  directory_.u16(count_);
  directory_.u16(count_);
  directory_.u32(length);
  directory_.u32(target_.size());
  directory_.u16(0);
  target_.write(directory_.span());
}

}  // namespace pixmill::layered
