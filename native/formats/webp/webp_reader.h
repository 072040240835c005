#pragma once

#include <memory>

#include "formats/format.h"

namespace pixmill::webp {

std::unique_ptr<Reader> openReader(const Source& source);

}  // namespace pixmill::webp
