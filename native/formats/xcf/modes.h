#pragma once

#include <optional>

#include "core/value.h"
#include "formats/xcf/structure.h"

namespace pixmill::xcf {

/// The `blend` of a layer or effect, as ops/composite/gimp.cpp describes it. Empty for a mode that is unknown.
std::optional<Value> blendFrom(const Properties& properties);

/// Stores a blend of any program as GIMP's nearest. False where that is no close match.
bool storeBlend(const Value& blend, Properties& properties);

}  // namespace pixmill::xcf
