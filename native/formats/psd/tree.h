#pragma once

#include <vector>

#include "formats/header.h"
#include "formats/psd/colour_space.h"
#include "formats/psd/vocabulary.h"

namespace pixmill::psd {

/// Null unless the record is an adjustment layer.
const Term* adjustmentOf(const Record& record);

/// Top first. A layer's `ref` is `{ record }`, a group's `{ record, end }`, and a mask's `{ record, mask: true }`.
std::vector<LayerInfo> layerTreeOf(const File& file, const ColourSpace& space);

}  // namespace pixmill::psd
