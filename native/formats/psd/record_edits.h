#pragma once

#include "core/byte_writer.h"
#include "formats/psd/file.h"
#include "formats/psd/path.h"

// Changes to a layer's record that leave the rest of it as it is.

namespace pixmill::psd {

void writeRect(const Rect& rect, ByteWriter& out);
void writeUnicode(std::string_view text, ByteWriter& out);

void removeBlocks(Record& record, std::initializer_list<std::string_view> keys);
/// Replaces the block in its place, or adds it.
void setBlock(Record& record, std::string_view key, ByteSpan data);
/// A block of one byte; it is left out when it is absent and would say `usual`.
void setSetting(Record& record, std::string_view key, int value, int usual);

void setName(Record& record, const std::string& name);
void setTag(Record& record, std::string_view tag);
/// `mode` is among `kBlendModes`.
void setMode(Record& record, std::string_view mode, bool isGroup);

/// Moves what a text layer or smart object is drawn from.
void moveContent(Record& record, Point shift);
/// Scales the sizes, distances and patterns of layer effects.
void scaleEffects(Record& record, double scale);
/// Moves the rectangles of painted and rendered masks.
void moveMasks(Record& record, Point shift);
void setArtboardBounds(Record& record, const Rect& bounds);

}  // namespace pixmill::psd
