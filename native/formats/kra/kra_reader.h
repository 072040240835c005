#pragma once

#include "formats/format.h"

namespace pixmill::kra {

std::unique_ptr<Reader> openReader(const Source& source, Context& context);

}  // namespace pixmill::kra
