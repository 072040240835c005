#pragma once

#include <cstdint>

#include "core/target.h"
#include "formats/header.h"
#include "metadata/colour_space.h"

namespace pixmill::png {

enum class ChunkRole {
  /// Pixels, or how to show them.
  Picture,
  Colour,
  /// `writeMetadataChunks` writes it anew.
  Metadata,
  /// A time of saving, or a hint for one program.
  Dispensable,
  Credentials,
  Unknown,
};

ChunkRole roleOf(uint32_t type);

/// Gathers what the ancillary chunks say.
class MetadataChunks {
 public:
  /// Notes a chunk. True when its contents are wanted.
  bool begin(uint32_t type, uint32_t length);
  /// Whether the file's metadata may unpack to so many more bytes.
  bool hasRoomFor(uint32_t length) const { return length <= room_; }
  /// Throws for a chunk that is damaged or needs more room.
  void read(uint32_t type, ByteSpan contents);
  /// Sets the metadata, the orientation and the contents.
  void describe(Header& header) const;

 private:
  void readText(uint32_t type, ByteSpan contents);

  Metadata metadata_;
  ColourSignals colour_;
  Contents contents_;
  size_t room_ = size_t{64} << 20;
};

void writeMetadataChunks(const Metadata& metadata, Target& target);

}  // namespace pixmill::png
