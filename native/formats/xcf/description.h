#pragma once

#include <array>

#include "formats/header.h"
#include "formats/xcf/structure.h"

namespace pixmill::xcf {

/// By stored number.
constexpr std::array<std::string_view, 9> kColorTags{"",      "blue", "green",  "yellow", "orange",
                                                     "brown", "red",  "violet", "gray"};

/// A `ref` is `{ layer }`, an index of `Structure::layers`. With `mask: true` it means that layer's mask, and with
/// `effect`, an index of its effects, the selection that the effect was made with (all zeros for none).
Header describe(const Structure& structure);

const Layer& layerOf(const Structure& structure, const Value& ref);
const Drawable& drawableOf(const Structure& structure, const Value& ref);

}  // namespace pixmill::xcf
