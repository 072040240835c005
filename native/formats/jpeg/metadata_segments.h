#pragma once

#include "core/byte_writer.h"
#include "formats/jpeg/frame.h"
#include "formats/jpeg/segments.h"
#include "metadata/metadata.h"

namespace pixmill::jpeg {

/// The marker and the length of a segment whose contents are `length` bytes.
void beginSegment(ByteWriter& writer, uint8_t marker, size_t length);

/// The start of a file: its first marker, then JFIF or Adobe's segment, and all of the metadata.
Buffer fileStart(Colours colours, const Metadata& metadata);

}  // namespace pixmill::jpeg
