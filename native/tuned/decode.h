#pragma once

#include <optional>
#include <span>
#include <string>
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

/// The formats that can have a tuned decoder in this build.
std::vector<std::string> decoderNames();
/// What `decode` makes of this input; empty when it cannot read it.
std::optional<Layout> decodedLayoutOf(const Input& input);

/// Decodes once, a few rows at a time, into all the renditions. `exact` forbids a reduced decode.
std::vector<Picture> decode(const Input& input, std::span<const Rendition> renditions, bool exact, Context& context);

}  // namespace pixmill::tuned
