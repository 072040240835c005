#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/content.h"
#include "core/geometry.h"
#include "core/pixel_layout.h"
#include "core/value.h"
#include "formats/layer_info.h"
#include "metadata/metadata.h"

namespace pixmill {

/// All that is known of an input without decoding its pixels.
struct Header {
  /// As stored, before `orientation`.
  Size size;
  /// EXIF orientation, 1 to 8.
  int orientation = 1;
  ColourModel model = ColourModel::Rgb;
  bool hasAlpha = false;
  /// Bits per sample as stored.
  int depth = 8;
  bool indexed = false;
  /// Drawn at any size rather than decoded at one.
  bool vector = false;

  /// Frames of an animation, or pages.
  int frames = 1;
  /// Milliseconds per frame; empty unless the frames are an animation.
  std::vector<int> delays;
  /// How often an animation plays; 0 is for ever.
  int loop = 0;
  /// The upright size of each page; empty when all are the same.
  std::vector<Size> pageSizes;

  /// Top first; empty for a flat picture.
  std::vector<LayerInfo> layers;
  /// Null, or saved states of the layers, as lib/engine/layer.ts describes them.
  Value layerComps;
  /// Whether `Reader::load` gives a layered document's own, real flat picture.
  bool hasStoredComposite = false;

  Metadata metadata;
  /// What else the file holds, that an output loses unless it holds the same. graph/account.h compares the two.
  Contents contents;
  /// Memory that decoding needs however small the result, such as a progressive JPEG's coefficients.
  uint64_t decodeBytes = 0;
  /// Facts that only this format has, such as `{ progressive }`.
  Value details;
  std::vector<std::string> warnings;

  Size uprightSize() const { return oriented(size, orientation); }
};

}  // namespace pixmill
