#pragma once

#include <vector>

#include "core/bytes.h"
#include "core/geometry.h"

namespace pixmill::psd {

struct Point {
  double x = 0;
  double y = 0;
};

/// The outline of a shape or vector mask, in pixels of the canvas.
class Path {
 public:
  /// `block` is "vmsk" or "vsms".
  Path(ByteSpan block, Size canvas);

  static bool isEnabled(ByteSpan block);
  /// The block for an outline that moved by `shift`, on a canvas that may have another size.
  static SharedBytes moved(ByteSpan block, Size from, Size to, Point shift);

  /// All that the outline touches.
  Rect bounds() const;
  /// Whether what lies beyond the outline shows.
  bool coversOutside() const;
  /// Writes how much of each pixel of `area` is covered, tightly packed.
  void draw(const Rect& area, uint8_t* coverage) const;

 private:
  enum class Operation { Exclude = 0, Combine = 1, Subtract = 2, Intersect = 3 };
  struct Edge {
    Point from, to;
  };
  /// Subpaths that are filled together.
  struct Component {
    Operation operation = Operation::Combine;
    bool isNonZero = false;
    std::vector<Edge> edges;
  };

  static float combined(Operation operation, float below, float own);
  static void addCoverage(const Component& component, double y, int left, float weight, std::vector<float>& row);
  float startingCoverage() const;

  std::vector<Component> components_;
  bool isInverted_ = false;
  bool startsFull_ = false;
};

}  // namespace pixmill::psd
