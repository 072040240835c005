#pragma once

#include "metadata/record.h"

namespace pixmill {

/// Every policy but `All` keeps by a list of what is allowed, so that what is unknown goes.
void applyPolicy(MetadataPolicy policy, Record& record);

/// By the name of an XMP property, in any namespace.
bool namesAPlace(std::string_view name);
/// Whether the property says how to find and show a gain map or a video that follows the picture.
bool describesAttachment(const XmpNode& property);

}  // namespace pixmill
