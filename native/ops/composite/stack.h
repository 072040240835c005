#pragma once

#include <optional>
#include <vector>

#include "core/geometry.h"
#include "ops/composite/blend.h"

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
};

/// One use of an input, at a place on the result.
struct Placement {
  int input = 0;
  Rect bounds;
  Layout layout;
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
  bool isPlain() const { return pixels >= 0 && mask < 0 && clipped.empty() && blender->traits().isSourceOver; }
};

/// What a `composite` node paints, without the layers that cannot be seen.
struct Stack {
  /// Bottom first. In an opaque stack the first entry covers the result.
  std::vector<Entry> entries;
  std::vector<Placement> placements;
  bool isOpaque = false;
  /// What most of the layers blend in, and so what rows are kept in between layers.
  Light light = Light::Encoded;
};

/// `layers` is the node's argument, which lib/document/render.ts describes.
Stack stackFrom(const Value& layers, const std::vector<InputShape>& inputs, Size size);

}  // namespace pixmill::composite
