#pragma once

#include "formats/layer_info.h"
#include "formats/psd/document.h"

namespace pixmill::psd {

/// `Header::layerComps` for this tree; null when the document has none.
Value layerCompsOf(const Document& document, const std::vector<LayerInfo>& layers);

}  // namespace pixmill::psd
