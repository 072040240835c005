#pragma once

#include <memory>

#include "formats/format.h"

namespace pixmill::png {

std::unique_ptr<Reader> openReader(const Source& source);

}  // namespace pixmill::png
