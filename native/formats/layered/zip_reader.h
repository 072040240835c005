#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/source.h"

namespace pixmill::layered {

struct ZipMember {
  std::string name;
  /// 0 is stored, 8 deflated.
  uint16_t method = 0;
  uint32_t crc = 0;
  uint64_t size = 0;
  uint64_t packedSize = 0;
  /// Of its local header.
  uint64_t offset = 0;
};

/// A zip archive, of which only the directory has been read.
class ZipReader {
 public:
  using Members = std::map<std::string, ZipMember, std::less<>>;

  explicit ZipReader(Source source);

  /// By name, without any leading slash.
  const Members& members() const { return members_; }
  const ZipMember* find(std::string_view name) const;
  /// Throws `corrupt` when there is no such member.
  const ZipMember& at(std::string_view name) const;

  /// Refuses a member of more than `most` bytes without unpacking it.
  SharedBytes read(const ZipMember& member, uint64_t most) const;
  /// Up to `count` bytes from the start; `count` is small.
  SharedBytes readStart(const ZipMember& member, size_t count) const;
  /// The member as the archive has it.
  SharedBytes packed(const ZipMember& member) const;

 private:
  uint64_t dataOffsetOf(const ZipMember& member) const;

  Source source_;
  Members members_;
};

/// Whether the first bytes of an archive hold a `mimetype` member with this text.
bool hasMimeType(ByteSpan head, std::string_view type);

}  // namespace pixmill::layered
