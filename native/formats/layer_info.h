#pragma once

#include <string>
#include <vector>

#include "core/geometry.h"
#include "core/value.h"

namespace pixmill {

enum class LayerKind { Pixels, Group, Artboard, Adjustment, Fill, Text, Placed };

/// Something of a layer that cannot be rendered. lib/document/unrendered.ts lists the codes, and words them.
struct Unrendered {
  std::string code;
  std::string detail;
};

/// One layer or group of a document. Its `Value` members reach JavaScript as they are, and come back in graph nodes;
/// lib/engine/layer.ts has their types.
struct LayerInfo {
  std::string name;
  LayerKind kind = LayerKind::Pixels;
  /// What the kind has beside pixels: an artboard's frame, an adjustment's settings, a text's wording.
  Value content;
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
  /// Null, or the layer effects that are on, and how they blend.
  Value style;
  std::vector<Unrendered> unrendered;
  /// Top first.
  std::vector<LayerInfo> children;

  bool isGroup() const { return kind == LayerKind::Group || kind == LayerKind::Artboard; }
};

}  // namespace pixmill
