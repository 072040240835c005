#pragma once

#include <memory>

#include "core/context.h"
#include "formats/decoder.h"

namespace pixmill::jpeg {

/// Gives the pixels of `RowReader`. An arithmetic-coded file yields no rows before its last byte.
std::unique_ptr<Decoder> incrementalDecoder(Context& context);

}  // namespace pixmill::jpeg
