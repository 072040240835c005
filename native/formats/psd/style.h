#pragma once

#include "formats/layer_info.h"
#include "formats/psd/document.h"

namespace pixmill::psd {

/// The record's layer effects as a descriptor; null when it has none.
Value storedEffectsOf(const Record& record);
/// Sets `layer.style` from such a descriptor, and adds what of it cannot be rendered. The layer's bounds are final.
void describeStyle(const Document& document, const Record& record, const Value& effects, LayerInfo& layer);

/// The engine's name for a blend mode as descriptors have it; empty for an unknown one.
std::string blendModeNamed(const std::string& name);

}  // namespace pixmill::psd
