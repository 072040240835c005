#pragma once

#include "formats/format.h"

namespace pixmill::xcf {

/// Writes the request's tree, or without one its picture as the only layer.
void save(const SaveRequest& request, Target& target, Context& context);

}  // namespace pixmill::xcf
