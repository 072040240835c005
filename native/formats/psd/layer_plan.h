#pragma once

#include <vector>

#include "formats/layered/output_layer.h"
#include "formats/psd/psd_reader.h"

namespace pixmill::psd {

/// A record to write. Its channels are copied from the original unless they are made from `pixels` or `mask`.
struct PlannedRecord {
  Record record;
  /// The index of the record that it began as; -1 for a new one.
  int origin = -1;
  bool selected = false;
  /// Null, or the output layer and mask whose pixels are to be encoded.
  const Value* pixels = nullptr;
  const Value* mask = nullptr;
  Rect maskBounds;
};

struct PlanSettings {
  /// Null when the layers come from another format.
  const PsdReader* original = nullptr;
  Size canvas;
  int colourChannels = 3;
  /// Whether the original's colour channels and masks still fit the document.
  bool canCopyColours = false;
  bool canCopyMasks = false;
};

/// Bottom first, as a file has them. The records point into `layers`.
std::vector<PlannedRecord> planLayers(const Value& layers, const PlanSettings& settings, const layered::Losses& losses);

}  // namespace pixmill::psd
