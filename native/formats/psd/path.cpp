#include "formats/psd/path.h"

#include <algorithm>
#include <cmath>

#include "core/byte_reader.h"
#include "core/byte_writer.h"
#include "core/srgb_curve.h"
#include "formats/layered/bounds.h"
#include "formats/layered/row_picture.h"

namespace pixmill::psd {
namespace {

constexpr size_t kHeaderSize = 8;
constexpr size_t kRecordSize = 26;
/// Coordinates are shares of the canvas, with 24 bits after the point.
constexpr double kWhole = 1 << 24;
constexpr int kLinesPerRow = 8;
constexpr size_t kMostEdges = 1 << 18;

constexpr uint8_t kInverted = 1;
constexpr uint8_t kDisabled = 4;
constexpr int kInitialFillRecord = 8;

bool startsSubpath(int type) { return type == 0 || type == 3; }
bool isKnot(int type) { return type < 6 && !startsSubpath(type); }

struct Knot {
  Point before, anchor, after;
};

Point readPoint(ByteReader& in, Size canvas) {
  const double y = in.i32() / kWhole * canvas.height;
  return {in.i32() / kWhole * canvas.width, y};
}

/// The Bézier curve between two knots as straight pieces; `visit` gets the end of each.
template <typename Visit>
void flatten(const Knot& from, const Knot& to, Visit visit) {
  const auto distance = [](Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); };
  const double bend = distance(from.anchor, from.after) + distance(to.before, to.anchor);
  const int steps = static_cast<int>(std::min(2 * std::sqrt(bend), 127.0)) + 1;
  for (int step = 1; step <= steps; step++) {
    const double t = static_cast<double>(step) / steps;
    const double u = 1 - t;
    const auto along = [&](double Point::*axis) {
      return u * u * (u * from.anchor.*axis + 3 * t * from.after.*axis) +
             t * t * (3 * u * to.before.*axis + t * to.anchor.*axis);
    };
    visit(Point{along(&Point::x), along(&Point::y)});
  }
}

}  // namespace

Path::Path(ByteSpan block, Size canvas) {
  ByteReader in(block);
  isInverted_ = (in.bytes(kHeaderSize).back() & kInverted) != 0;
  std::vector<Knot> knots;
  size_t edgeCount = 0;
  bool isClosed = true;
  const auto closeSubpath = [&] {
    if (!knots.empty() && !components_.empty()) {
      Subpath subpath{{knots[0].anchor}, isClosed};
      for (size_t i = 0; i < knots.size() - (isClosed ? 0 : 1); i++) {
        flatten(knots[i], knots[(i + 1) % knots.size()], [&](Point next) {
          if (++edgeCount > kMostEdges) throw corruptError("a path has an absurd number of points");
          subpath.points.push_back(next);
        });
      }
      addSubpath(std::move(subpath));
    }
    knots.clear();
  };
  while (in.remaining() >= kRecordSize) {
    ByteReader record = in.section(kRecordSize);
    const int type = record.u16();
    if (type == kInitialFillRecord) startsFull_ = record.u16() != 0;
    if (isKnot(type))
      knots.push_back({readPoint(record, canvas), readPoint(record, canvas), readPoint(record, canvas)});
    if (!startsSubpath(type)) continue;
    closeSubpath();
    isClosed = type == 0;
    record.skip(2);
    const int operation = record.i16();
    const bool isKnown = operation >= 0 && operation <= 3;
    if (isKnown || components_.empty()) {
      components_.push_back({isKnown ? static_cast<Operation>(operation) : Operation::Combine, record.u16() == 2, {}});
    }
  }
  closeSubpath();
}

/// An open one is filled up to a straight line between its ends.
void Path::addSubpath(Subpath subpath) {
  const std::vector<Point>& points = subpath.points;
  for (size_t i = 0; i < points.size(); i++)
    components_.back().edges.push_back({points[i], points[(i + 1) % points.size()]});
  subpaths_.push_back(std::move(subpath));
}

bool Path::isOpen() const { return !std::ranges::all_of(subpaths_, &Subpath::isClosed); }

VImage Path::picture(const Area& area, Size size, Context& context) const {
  Path seen = *this;
  for (Component& component : seen.components_) {
    for (Edge& edge : component.edges) {
      for (Point* point : {&edge.from, &edge.to}) {
        *point = {(point->x - area.x) * size.width / area.width, (point->y - area.y) * size.height / area.height};
      }
    }
  }
  const auto fill = [seen = std::move(seen), size](int top, int count, uint8_t* rows) {
    seen.draw({0, top, size.width, count}, rows);
  };
  return layered::pictureOf({.size = size, .bands = 1, .fill = fill}, context);
}

bool Path::isEnabled(ByteSpan block) {
  return block.size() >= kHeaderSize && (block[kHeaderSize - 1] & kDisabled) == 0;
}

SharedBytes Path::moved(ByteSpan block, Size from, Size to, Point shift) {
  ByteWriter out;
  out.bytes(block);
  const auto put = [&](size_t position, double share) {
    out.patch(position, static_cast<uint32_t>(std::lround(std::clamp(share, -127.0, 127.0) * kWhole)), 4);
  };
  for (size_t start = kHeaderSize; start + kRecordSize <= block.size(); start += kRecordSize) {
    ByteReader record(block.subspan(start, kRecordSize));
    if (!isKnot(record.u16())) continue;
    while (record.remaining() > 0) {
      const size_t position = start + record.position();
      const Point point = readPoint(record, from);
      put(position, (point.y + shift.y) / to.height);
      put(position + 4, (point.x + shift.x) / to.width);
    }
  }
  return SharedBytes(out.take());
}

Rect Path::bounds() const {
  Rect box;
  for (const Component& component : components_) {
    for (const Edge& edge : component.edges) {
      // A point within rounding of a pixel's border does not touch the pixel beyond it.
      const auto line = [](double position) { return std::round(position * 64) / 64; };
      const int left = layered::coordinate(std::floor(line(std::min(edge.from.x, edge.to.x))));
      const int top = layered::coordinate(std::floor(line(std::min(edge.from.y, edge.to.y))));
      const int right = layered::coordinate(std::ceil(line(std::max(edge.from.x, edge.to.x))));
      const int bottom = layered::coordinate(std::ceil(line(std::max(edge.from.y, edge.to.y))));
      if (&edge == components_[0].edges.data()) box = {left, top};
      const int x = std::min(box.x, left);
      const int y = std::min(box.y, top);
      box = {x, y, std::max(box.x + box.width, right) - x, std::max(box.y + box.height, bottom) - y};
    }
  }
  return box;
}

float Path::combined(Operation operation, float below, float own) {
  switch (operation) {
    case Operation::Exclude: return below + own - 2 * below * own;
    case Operation::Subtract: return below * (1 - own);
    case Operation::Intersect: return below * own;
    case Operation::Combine: break;
  }
  return std::min(1.0F, below + own);
}

float Path::startingCoverage() const {
  if (components_.empty()) return startsFull_ ? 1 : 0;
  const Operation first = components_[0].operation;
  return first == Operation::Subtract || first == Operation::Intersect ? 1 : 0;
}

bool Path::coversOutside() const {
  float coverage = startingCoverage();
  for (const Component& component : components_) coverage = combined(component.operation, coverage, 0);
  return (coverage > 0) != isInverted_;
}

/// `row` holds the change in coverage from each pixel to the next.
void Path::addCoverage(const Component& component, double y, int left, float weight, std::vector<float>& row) {
  std::vector<std::pair<double, int>> crossings;
  for (const auto& [from, to] : component.edges) {
    if ((from.y <= y) == (to.y <= y)) continue;
    crossings.emplace_back(from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y) - left, from.y < to.y ? 1 : -1);
  }
  std::ranges::sort(crossings);
  const auto isInside = [&](int winding) { return component.isNonZero ? winding != 0 : winding % 2 != 0; };
  int winding = 0;
  for (const auto& [crossing, direction] : crossings) {
    const bool wasInside = isInside(winding);
    winding += direction;
    if (isInside(winding) == wasInside) continue;
    const double x = std::clamp(crossing, 0.0, static_cast<double>(row.size() - 2));
    const auto pixel = static_cast<size_t>(x);
    const auto late = static_cast<float>(x - std::floor(x));
    const float change = wasInside ? -weight : weight;
    row[pixel] += change * (1 - late);
    row[pixel + 1] += change * late;
  }
}

void Path::draw(const Rect& area, uint8_t* coverage) const {
  std::vector<float> total(area.width);
  std::vector<float> changes(area.width + 2);
  Component crossed;
  for (int y = area.y; y < area.y + area.height; y++) {
    std::ranges::fill(total, startingCoverage());
    for (const Component& component : components_) {
      crossed.isNonZero = component.isNonZero;
      crossed.edges.clear();
      std::ranges::copy_if(component.edges, std::back_inserter(crossed.edges), [y](const Edge& edge) {
        return std::max(edge.from.y, edge.to.y) > y && std::min(edge.from.y, edge.to.y) < y + 1;
      });
      if (crossed.edges.empty() && component.operation != Operation::Intersect) continue;
      std::ranges::fill(changes, 0.0F);
      for (int line = 0; line < kLinesPerRow; line++) {
        addCoverage(crossed, y + (line + 0.5) / kLinesPerRow, area.x, 1.0F / kLinesPerRow, changes);
      }
      float own = 0;
      for (int x = 0; x < area.width; x++) total[x] = combined(component.operation, total[x], own += changes[x]);
    }
    for (const float share : total) *coverage++ = quantised<uint8_t>(isInverted_ ? 1 - share : share);
  }
}

}  // namespace pixmill::psd
