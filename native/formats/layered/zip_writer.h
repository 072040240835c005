#pragma once

#include "core/byte_writer.h"
#include "core/target.h"
#include "formats/layered/zip_reader.h"

namespace pixmill::layered {

/// Writes an archive whose bytes depend on its members alone: it states no real dates.
class ZipWriter {
 public:
  explicit ZipWriter(Target& target) : target_(target) {}

  void store(const std::string& name, ByteSpan bytes);
  /// Takes a member of another archive without unpacking it.
  void copy(const ZipReader& archive, const ZipMember& member);
  void finish();

 private:
  void add(const ZipMember& member, ByteSpan packed);

  Target& target_;
  ByteWriter directory_{std::endian::little};
  uint64_t count_ = 0;
};

}  // namespace pixmill::layered
