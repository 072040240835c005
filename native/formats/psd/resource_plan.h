#pragma once

#include "formats/psd/layer_plan.h"

namespace pixmill::psd {

/// What has become of the parts of a document that its resources describe.
struct ResourceSettings {
  /// Null when there is nothing to keep.
  const File* original = nullptr;
  bool sameCanvas = false;
  bool samePicture = false;
  bool sameChannels = false;
  /// Otherwise `profile` takes the place of the stored one.
  bool sameSpace = false;
  SharedBytes profile;
  /// Whether a new flat picture has transparency, and shows all that Photoshop would.
  bool hasTransparency = false;
  bool isPictureComplete = true;
};

std::vector<Resource> planResources(const ResourceSettings& settings, const std::vector<PlannedRecord>& layers,
                                    const Metadata& metadata, const layered::Losses& losses);

}  // namespace pixmill::psd
