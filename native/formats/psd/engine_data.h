#pragma once

#include "core/value.h"

namespace pixmill::psd {

/// The PostScript-like dictionary in which a text layer keeps its fonts and paragraphs. Null when it is damaged.
Value parseEngineData(std::string_view text);

}  // namespace pixmill::psd
