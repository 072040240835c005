// The area that a pen covers along a path: convex pieces that all wind one way, and so are filled as their union.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/error.h"
#include "formats/psd/path.h"

namespace pixmill::psd {
namespace {

constexpr size_t kMostPieces = 1 << 16;

using Line = std::vector<Point>;

Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
double lengthOf(Point a) { return std::hypot(a.x, a.y); }
double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
Point sideways(Point a) { return {-a.y, a.x}; }

void checkCount(size_t pieces) {
  if (pieces > kMostPieces) throw corruptError("a shape's stroke has an absurd number of pieces");
}

/// The dashes of a line. One of no length is given a hair's, so that its caps have a direction.
std::vector<Line> dashesOf(const Line& line, const Pen& pen) {
  constexpr double kHair = 1e-3;
  const double period = std::accumulate(pen.dashes.begin(), pen.dashes.end(), 0.0);
  const auto lengthAt = [&](size_t index) { return std::max(kHair, pen.dashes[index % pen.dashes.size()]); };
  size_t index = 0;
  double left = lengthAt(0) - (pen.dashOffset - std::floor(pen.dashOffset / period) * period);
  while (left <= 0) left += lengthAt(++index);
  std::vector<Line> dashes;
  if (index % 2 == 0) dashes.push_back({line[0]});
  for (size_t i = 1; i < line.size(); i++) {
    const double length = lengthOf(line[i] - line[i - 1]);
    double done = 0;
    while (length - done > left) {
      done += left;
      const Point point = line[i - 1] + (line[i] - line[i - 1]) * (done / length);
      index % 2 == 0 ? dashes.back().push_back(point) : dashes.push_back({point});
      left = lengthAt(++index);
      checkCount(dashes.size());
    }
    left -= length - done;
    if (index % 2 == 0) dashes.back().push_back(line[i]);
  }
  return dashes;
}

class Stroker {
 public:
  explicit Stroker(const Pen& pen) : pen_(pen), radius_(pen.width / 2) {}

  void add(Line line, bool isClosed) {
    // Clang 14 cannot compile the subrange that std::ranges::unique gives.
    const auto isRepeat = [](Point a, Point b) { return lengthOf(a - b) < 1e-6; };
    // NOLINTNEXTLINE(modernize-use-ranges)
    line.erase(std::unique(line.begin(), line.end(), isRepeat), line.end());
    if (line.size() < 2) return;
    const auto heading = [&](size_t i) { return (line[i + 1] - line[i]) * (1 / lengthOf(line[i + 1] - line[i])); };
    const size_t last = line.size() - 2;
    for (size_t i = 0; i <= last; i++) {
      const Point side = sideways(heading(i)) * radius_;
      addPiece({line[i] + side, line[i + 1] + side, line[i + 1] - side, line[i] - side});
      if (i < last || isClosed) addJoin(line[i + 1], heading(i), heading(i < last ? i + 1 : 0));
    }
    if (isClosed) return;
    addCap(line.front(), heading(0) * -1);
    addCap(line.back(), heading(last));
  }

  std::vector<Line> take() { return std::move(pieces_); }

 private:
  void addPiece(Line piece) {
    double area = 0;
    for (size_t i = 2; i < piece.size(); i++) area += cross(piece[i - 1] - piece[0], piece[i] - piece[0]);
    if (area < 0) std::ranges::reverse(piece);
    pieces_.push_back(std::move(piece));
    checkCount(pieces_.size());
  }

  void addDisc(Point centre) {
    const int sides = std::clamp(static_cast<int>(12 * std::sqrt(radius_)), 12, 64);
    Line disc;
    for (int side = 0; side < sides; side++) {
      const double angle = 2 * std::numbers::pi * side / sides;
      disc.push_back(centre + Point{std::cos(angle), std::sin(angle)} * radius_);
    }
    addPiece(std::move(disc));
  }

  void addJoin(Point at, Point in, Point out) {
    // The bends between the pieces of a curve are too slight for a join's style to show.
    constexpr double kSlightBend = 0.98;
    const double cosine = in.x * out.x + in.y * out.y;
    if (pen_.join == Pen::End::Round && cosine < kSlightBend) return addDisc(at);
    const double outwards = cross(in, out) > 0 ? -radius_ : radius_;
    const Point first = sideways(in) * outwards;
    const Point second = sideways(out) * outwards;
    if (pen_.join == Pen::End::Cut || (1 + cosine) * pen_.miterLimit * pen_.miterLimit < 2) {
      return addPiece({at, at + first, at + second});
    }
    addPiece({at, at + first, at + (first + second) * (1 / (1 + cosine)), at + second});
  }

  void addCap(Point at, Point outwards) {
    if (pen_.cap == Pen::End::Round) addDisc(at);
    if (pen_.cap != Pen::End::Sharp) return;
    const Point side = sideways(outwards) * radius_;
    const Point tip = at + outwards * radius_;
    addPiece({at + side, tip + side, tip - side, at - side});
  }

  const Pen& pen_;
  double radius_;
  std::vector<Line> pieces_;
};

}  // namespace

Path Path::stroked(const Pen& pen) const {
  Stroker stroker(pen);
  const bool isDashed = std::accumulate(pen.dashes.begin(), pen.dashes.end(), 0.0) > 0.1;
  for (const auto& [points, isClosed] : subpaths_) {
    if (!isDashed) {
      stroker.add(points, isClosed);
      continue;
    }
    for (Line& dash : dashesOf(points, pen)) stroker.add(std::move(dash), false);
  }
  Path area;
  Component& component = area.components_.emplace_back(Component{.isNonZero = true});
  for (const Line& piece : stroker.take()) {
    for (size_t i = 0; i < piece.size(); i++) component.edges.push_back({piece[i], piece[(i + 1) % piece.size()]});
  }
  return area;
}

}  // namespace pixmill::psd
