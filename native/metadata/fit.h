#pragma once

#include "core/content.h"
#include "metadata/record.h"

namespace pixmill {

/// Moves each fact to a place that the format has, and notes in `losses` what finds none.
/// With `isConversion` the format was asked for, and so only the loss of what a person wrote is worth a word.
void moveIntoRoom(const MetadataRoom& room, bool isConversion, Record& record, Ledger& losses);

/// An EXIF block of at most `mostBytes`, without its least valuable fields if need be.
SharedBytes exifWithin(size_t mostBytes, Record& record, Ledger& losses);

/// The main packet and the extended one. The largest properties move to that until the first has at most `mostBytes`.
std::pair<SharedBytes, SharedBytes> xmpWithin(size_t mostBytes, Xmp xmp);

/// The name by which a JPEG's main packet knows its extended one: 32 hexadecimal digits.
std::string nameOfExtendedXmp(ByteSpan extended);

}  // namespace pixmill
