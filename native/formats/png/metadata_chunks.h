#pragma once

#include <cstdint>

#include "core/target.h"
#include "metadata/metadata.h"

namespace pixmill::png {

bool mayHoldMetadata(uint32_t type);
/// Adds what the chunk holds. `room` is how many more bytes the file's metadata may unpack to, and is reduced.
/// Throws for a chunk that is damaged or needs more.
void readMetadataChunk(uint32_t type, ByteSpan contents, Metadata& metadata, size_t& room);
void writeMetadataChunks(const Metadata& metadata, Target& target);

}  // namespace pixmill::png
