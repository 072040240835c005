#pragma once

#include <memory>

#include "core/context.h"
#include "formats/decoder.h"

namespace pixmill {

inline bool isPnmSpace(uint8_t c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// Reads the first picture of a PBM, PGM, PPM or PAM file.
std::unique_ptr<Decoder> newPnmDecoder(Context& context);

}  // namespace pixmill
