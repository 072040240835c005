#pragma once

#include "formats/format.h"

namespace pixmill::ora {

void save(const SaveRequest& request, Target& target, Context& context);

}  // namespace pixmill::ora
