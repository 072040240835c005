#pragma once

#include "formats/xcf/structure.h"
#include "metadata/metadata.h"

namespace pixmill::xcf {

/// The file's density and what its parasites hold. The profile is that of the decoded layers, which are never linear.
Metadata metadataOf(const Structure& structure);

/// Empty unless it is a text layer.
std::string textSettingsOf(const Layer& layer);
inline bool isTextLayer(const Layer& layer) { return !textSettingsOf(layer).empty(); }

/// Puts this density, EXIF and XMP among an image's properties, and takes out what the policy removes.
void storeMetadata(const Metadata& metadata, MetadataPolicy policy, Properties& properties);
/// An empty profile means sRGB.
void storeProfile(ByteSpan profile, Properties& properties);

}  // namespace pixmill::xcf
