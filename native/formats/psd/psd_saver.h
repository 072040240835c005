#pragma once

#include "formats/format.h"

namespace pixmill::psd {

void save(const SaveRequest& request, Target& target, Context& context);

}  // namespace pixmill::psd
