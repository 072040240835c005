#pragma once

#include "formats/format.h"

namespace pixmill::png {

void save(const SaveRequest& request, Target& target, Context& context);

}  // namespace pixmill::png
