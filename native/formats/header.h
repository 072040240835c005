#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/geometry.h"
#include "core/value.h"
#include "metadata/metadata.h"

namespace pixmill {

enum class ColourModel { Grey, Rgb, Cmyk, Lab };

/// One layer or group of a document. Its `Value` members reach JavaScript as they are, and come back in graph nodes.
struct LayerInfo {
  std::string name;
  bool group = false;
  bool visible = true;
  bool selected = false;
  /// On the canvas.
  Rect bounds;
  double opacity = 1;
  /// blue, green, yellow, orange, brown, red, violet or gray; empty for none.
  std::string tag;
  /// `{ mode }` in kebab-case, plus whatever else the `composite` operation needs to blend as this program does.
  Value blend;
  /// Names the layer to `Reader::loadLayer`, and to a saver that keeps what was not edited.
  Value ref;
  /// Null, or an enabled mask: `{ ref, x, y, width, height, outside }`, where `outside` (0 to 1) holds beyond it.
  Value mask;
  /// Null, or live filters, first applied first: `[{ operation, args, opacity, mode, visible, name }]`.
  Value filters;
  /// What this layer has that cannot be rendered, such as "layer effects". Each becomes a warning.
  std::vector<std::string> unrendered;
  /// Top first.
  std::vector<LayerInfo> children;
};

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
  /// Whether `Reader::load` gives a layered document's own, real flat picture.
  bool hasStoredComposite = false;

  Metadata metadata;
  /// Memory that decoding needs however small the result, such as a progressive JPEG's coefficients.
  uint64_t decodeBytes = 0;
  /// Facts that only this format has, such as `{ progressive }`.
  Value details;
  std::vector<std::string> warnings;

  Size uprightSize() const { return oriented(size, orientation); }
};

}  // namespace pixmill
