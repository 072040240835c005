#pragma once

#include "core/value.h"
#include "formats/psd/document.h"
#include "formats/psd/vocabulary.h"

namespace pixmill::psd {

/// Null unless the record is an adjustment layer.
const Term* adjustmentOf(const Record& record);

/// The layer's `content`: its `type`, and the settings that ops/filters/adjustments.h takes. Null when they are
/// damaged, or have no meaning in the colours that the engine gives this document.
Value adjustmentSettingsOf(const Document& document, const Record& record);

}  // namespace pixmill::psd
