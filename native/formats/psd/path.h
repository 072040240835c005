#pragma once

#include <vector>

#include "core/bytes.h"
#include "core/geometry.h"
#include "formats/layered/point.h"
#include "picture/libvips.h"

namespace pixmill::psd {

using layered::Area;
using layered::Point;

/// What a path is stroked with. Lengths are in pixels.
struct Pen {
  /// `Sharp` is a square cap or a mitred join; `Cut` a butt cap or a bevelled join.
  enum class End { Cut, Round, Sharp };

  double width = 1;
  End cap = End::Cut;
  End join = End::Sharp;
  double miterLimit = 100;
  double dashOffset = 0;
  /// Drawn and left out in turn; empty for a solid line.
  std::vector<double> dashes;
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
  /// Whether it has loose ends.
  bool isOpen() const;
  /// What a pen covers along it.
  Path stroked(const Pen& pen) const;
  /// How much of each pixel is covered, of `area` seen at `size`.
  VImage picture(const Area& area, Size size, Context& context) const;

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

  /// A closed one ends at its first point.
  struct Subpath {
    std::vector<Point> points;
    bool isClosed = true;
  };

  Path() = default;
  void addSubpath(Subpath subpath);
  /// Writes the coverage of `area`, tightly packed.
  void draw(const Rect& area, uint8_t* coverage) const;
  static float combined(Operation operation, float below, float own);
  static void addCoverage(const Component& component, double y, int left, float weight, std::vector<float>& row);
  float startingCoverage() const;

  std::vector<Component> components_;
  std::vector<Subpath> subpaths_;
  bool isInverted_ = false;
  bool startsFull_ = false;
};

}  // namespace pixmill::psd
