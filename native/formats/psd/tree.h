#pragma once

#include <vector>

#include "formats/header.h"
#include "formats/psd/document.h"

namespace pixmill::psd {

/// Top first. A layer's `ref` is `{ record }`, a group's `{ record, end }`, and a mask's `{ record, mask: true }`.
std::vector<LayerInfo> layerTreeOf(const Document& document);

}  // namespace pixmill::psd
