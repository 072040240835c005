#pragma once

#include "formats/format.h"
#include "formats/xcf/structure.h"

// What a save writes beside pixels: the stored properties, with the tree's changes made to them.

namespace pixmill::xcf {

/// `stored` is empty for a new file.
Properties imageProperties(Properties stored, const Storage& storage, const SaveRequest& request);

/// `layer` is of the tree in lib/document/layered-output.ts, `origin` null for a new one, and `path` its place.
Properties layerProperties(const Value& layer, const Layer* origin, const std::vector<int32_t>& path,
                           const SaveRequest& request);

/// `layer "Name"`, for messages.
std::string titleOf(const Value& layer);

}  // namespace pixmill::xcf
