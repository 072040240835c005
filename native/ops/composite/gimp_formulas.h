#pragma once

#include <string_view>

#include "ops/composite/formulas.h"

namespace pixmill::composite {

/// Null for a mode that has no such formula. Results may be out of range. The `lch-` modes take linear light.
ColourFormula gimpFormula(std::string_view mode);
ColourFormula gimpLegacyFormula(std::string_view mode);

/// The most transparent pixel that looks like `b` when it is laid on `s`.
Pixel withoutColour(const Rgb& b, const Rgb& s);

}  // namespace pixmill::composite
