#pragma once

#include <optional>
#include <span>
#include <vector>

#include "graph/inputs.h"
#include "tuned/view.h"

namespace pixmill::tuned {

/// One picture to be made while an input is decoded.
struct Rendition {
  View view;
  Size chromaStep = kFullChroma;

  bool operator==(const Rendition&) const = default;
};

/// What `decode` makes of this input; empty when it cannot read it.
std::optional<Layout> decodedLayoutOf(const Input& input);

/// Decodes once, a few rows at a time, into all the renditions. `exact` forbids a reduced decode.
std::vector<Picture> decode(const Input& input, std::span<const Rendition> renditions, bool exact, Context& context);

}  // namespace pixmill::tuned
