#pragma once

#include <memory>

#include "core/context.h"
#include "formats/decoder.h"

namespace pixmill::png {

std::unique_ptr<Decoder> newDecoder(Context& context);

}  // namespace pixmill::png
