#pragma once

#include <optional>
#include <vector>

#include "core/geometry.h"
#include "ops/composite/blend.h"
#include "ops/filters/adjustments.h"

namespace pixmill::composite {

enum class SampleType { Byte, Short, Float };

/// How a picture's pixels lie in memory. One or two bands are grey; an even count ends in alpha.
struct Layout {
  SampleType type = SampleType::Byte;
  int bands = 0;

  bool hasAlpha() const { return bands % 2 == 0; }
  size_t pixelBytes() const { return static_cast<size_t>(bands) << static_cast<int>(type); }
  bool operator==(const Layout&) const = default;
};

struct InputShape {
  Size size;
  Layout layout;
  /// All its pixels, if it is used as a table of colours.
  std::vector<Pixel> table;
};

/// One use of an input, at a place on the result.
struct Placement {
  int input = 0;
  Rect bounds;
  Layout layout;
};

/// One coat of a layer effect.
struct Effect {
  /// Before the layer itself, as part of its interior, or after that.
  enum class Stage { Beneath, Interior, Above };

  Stage stage = Stage::Above;
  bool showsOutside = false;
  bool showsInside = false;
  /// A stroke meets what is beneath the layer, not the layer.
  bool replaces = false;
  /// Indices of placements. Without `coverage` it is everywhere.
  int paint = -1;
  int coverage = -1;
  int band = 0;
  /// Without `paint`: one colour, or a ramp that the second band of `coverage` picks from.
  std::vector<Pixel> colours;
  float opacity = 1;
  BlenderPtr blender;
  Rect bounds;
};

struct Style {
  /// Bottom first.
  std::vector<Effect> effects;
  /// Of the layer without them.
  Rect bounds;
  /// The placement of a shape that is more than the layer's alpha, and lies where its pixels do.
  int outline = -1;
  bool ignoresTransparency = false;
  bool interiorAsGroup = false;
  bool maskHides = false;
  bool hasStroke = false;
};

/// A visible layer or group.
struct Entry {
  /// Indices of placements. A group has no `pixels`.
  int pixels = -1;
  int mask = -1;
  float maskOutside = 0;
  float opacity = 1;
  bool passesThrough = false;
  bool clipsAsGroup = true;
  bool knocksOutDeep = false;
  /// What the edges of text are mixed with.
  float gamma = 1;
  /// Of an adjustment layer, whose picture is what lies beneath it, so changed.
  filters::RowChange adjustment;
  std::optional<Style> style;
  /// What a group starts from.
  Pixel ground{};
  BlenderPtr blender;
  /// The part of the result that it has pixels for, and the part that it may change.
  Rect bounds;
  Rect reach;
  /// Bottom first, as are the layers that are clipped to this one.
  std::vector<Entry> children;
  std::vector<Entry> clipped;

  /// A layer that is painted in the ordinary way, with no more than an opacity.
  bool isPlain() const {
    return pixels >= 0 && mask < 0 && !style && clipped.empty() && blender->traits().isSourceOver;
  }
};

/// What a `composite` node paints, without the layers that cannot be seen.
struct Stack {
  /// Bottom first. In an opaque stack the first entry covers the result.
  std::vector<Entry> entries;
  std::vector<Placement> placements;
  bool isOpaque = false;
  /// Knockouts go down to the first entry, and not through it.
  bool hasFloor = false;
  /// What most of the layers blend in, and so what rows are kept in between layers.
  Light light = Light::Encoded;
};

/// `layers` is the node's argument, which lib/document/render.ts describes.
Stack stackFrom(const Value& layers, const std::vector<InputShape>& inputs, Size size, filters::Channels channels);

}  // namespace pixmill::composite
