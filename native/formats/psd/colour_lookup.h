#pragma once

#include <optional>

#include "formats/psd/document.h"

// The table of a Color Lookup layer: a .cube file, or else the device link that Photoshop makes of any other.

namespace pixmill::psd {

/// How many steps the table has along each axis: 0 when none is chosen, and nothing when it cannot be used.
std::optional<int> lookupSideOf(const Record& record);
/// Its entries as pixels; red changes fastest, and each row has one blue.
VImage lookupPicture(const Document& document, const Record& record, Context& context);

}  // namespace pixmill::psd
