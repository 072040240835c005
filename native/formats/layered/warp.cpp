#include "formats/layered/warp.h"

#include <cmath>
#include <limits>

#include "formats/layered/bounds.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::layered {
namespace {

/// The picture is laid as this many flat cells across and down.
constexpr int kCells = 48;

Point onPatch(const std::vector<Point>& mesh, Point at) {
  const auto weights = [](double t) {
    const double u = 1 - t;
    return std::array{u * u * u, 3 * u * u * t, 3 * u * t * t, t * t * t};
  };
  const auto across = weights(at.x);
  const auto down = weights(at.y);
  Point sum;
  for (size_t i = 0; i < 16; i++) {
    sum.x += mesh[i].x * across[i % 4] * down[i / 4];
    sum.y += mesh[i].y * across[i % 4] * down[i / 4];
  }
  return sum;
}

/// The projective map from the unit square to the corners.
Point inPerspective(const std::array<Point, 4>& corners, Point at) {
  const auto& [a, b, c, d] = corners;
  const Point skew{a.x - b.x + c.x - d.x, a.y - b.y + c.y - d.y};
  const double determinant = (b.x - c.x) * (d.y - c.y) - (d.x - c.x) * (b.y - c.y);
  const double g = determinant == 0 ? 0 : (skew.x * (d.y - c.y) - (d.x - c.x) * skew.y) / determinant;
  const double h = determinant == 0 ? 0 : ((b.x - c.x) * skew.y - skew.x * (b.y - c.y)) / determinant;
  const double depth = std::max(1e-3, g * at.x + h * at.y + 1);
  const auto along = [&](double Point::*axis) {
    return ((b.*axis * (1 + g) - a.*axis) * at.x + (d.*axis * (1 + h) - a.*axis) * at.y + a.*axis) / depth;
  };
  return {along(&Point::x), along(&Point::y)};
}

struct Vertex {
  Point onCanvas;
  Point inPicture;
};

/// Calls `visit(x, y, place in the picture)` for each pixel whose centre is in the triangle.
template <typename Visit>
void scan(const Vertex& a, const Vertex& b, const Vertex& c, Size size, Visit visit) {
  const Point p = a.onCanvas;
  const Point toB{b.onCanvas.x - p.x, b.onCanvas.y - p.y};
  const Point toC{c.onCanvas.x - p.x, c.onCanvas.y - p.y};
  const double area = toB.x * toC.y - toC.x * toB.y;
  if (!(std::abs(area) > 1e-9)) return;
  const auto range = [&](double Point::*axis, double end) {
    const auto [least, most] = std::minmax({p.*axis, b.onCanvas.*axis, c.onCanvas.*axis});
    return std::pair(static_cast<int>(std::clamp(least, 0.0, end)), static_cast<int>(std::clamp(most + 1, 0.0, end)));
  };
  const auto [left, right] = range(&Point::x, size.width);
  const auto [top, bottom] = range(&Point::y, size.height);
  constexpr double kSeam = 1e-7;
  for (int y = top; y < bottom; y++) {
    for (int x = left; x < right; x++) {
      const Point from{x + 0.5 - p.x, y + 0.5 - p.y};
      const double s = (from.x * toC.y - toC.x * from.y) / area;
      const double t = (toB.x * from.y - from.x * toB.y) / area;
      if (s < -kSeam || t < -kSeam || s + t > 1 + kSeam) continue;
      const auto along = [&](double Point::*axis) {
        return a.inPicture.*axis * (1 - s - t) + b.inPicture.*axis * s + c.inPicture.*axis * t;
      };
      visit(x, y, Point{along(&Point::x), along(&Point::y)});
    }
  }
}

/// Bilinear and weighted by alpha. Beyond its edges the picture is transparent.
template <typename Sample>
void sample(const Sample* picture, Size size, int bands, Point at, Sample* out) {
  const int left = static_cast<int>(std::floor(at.x - 0.5));
  const int top = static_cast<int>(std::floor(at.y - 0.5));
  const auto across = static_cast<float>(at.x - 0.5 - left);
  const auto down = static_cast<float>(at.y - 0.5 - top);
  std::array<float, 4> sums{};
  float alpha = 0;
  for (int corner = 0; corner < 4; corner++) {
    const int x = left + corner % 2;
    const int y = top + corner / 2;
    if (x < 0 || y < 0 || x >= size.width || y >= size.height) continue;
    const Sample* pixel = picture + (static_cast<size_t>(y) * size.width + x) * bands;
    const float weight = (corner % 2 == 1 ? across : 1 - across) * (corner >= 2 ? down : 1 - down) * pixel[bands - 1];
    for (int band = 0; band < bands - 1; band++) sums[band] += weight * pixel[band];
    alpha += weight;
  }
  if (alpha <= 0) return;
  const auto rounded = [](float value) {
    return static_cast<Sample>(std::min<float>(value + 0.5F, std::numeric_limits<Sample>::max()));
  };
  for (int band = 0; band < bands - 1; band++) out[band] = rounded(sums[band] / alpha);
  out[bands - 1] = rounded(alpha);
}

template <typename Sample>
void lay(const VImage& picture, const Warp& warp, Size size, Sample* out, Context& context) {
  const SharedBytes samples = samplesOf(picture, context);
  const Size own = sizeOf(picture);
  const int bands = picture.bands();
  std::vector<Vertex> grid;
  for (int row = 0; row <= kCells; row++) {
    for (int column = 0; column <= kCells; column++) {
      // A pixel past the edges, where they fade out.
      const Point place{(own.width + 2.0) * column / kCells - 1, (own.height + 2.0) * row / kCells - 1};
      const Point share{place.x / own.width, place.y / own.height};
      grid.push_back({inPerspective(warp.corners, warp.mesh.empty() ? share : onPatch(warp.mesh, share)), place});
    }
  }
  const auto visit = [&](int x, int y, Point at) {
    sample(reinterpret_cast<const Sample*>(samples.data()), own, bands, at,
           out + (static_cast<size_t>(y) * size.width + x) * bands);
  };
  for (size_t row = 0; row < kCells; row++) {
    context.checkCancelled();
    for (size_t column = 0; column < kCells; column++) {
      const Vertex* above = &grid[row * (kCells + 1) + column];
      const Vertex* below = above + kCells + 1;
      scan(above[0], above[1], below[0], size, visit);
      scan(above[1], below[1], below[0], size, visit);
    }
  }
}

}  // namespace

Warp Warp::from(const Value& settings) {
  Warp warp{.mesh = pointsFrom(settings["mesh"])};
  if (warp.mesh.size() != 16) warp.mesh.clear();
  std::vector<Point> corners = pointsFrom(settings["corners"]);
  corners.resize(4);
  std::ranges::copy(corners, warp.corners.begin());
  return warp;
}

Size Warp::naturalSize() const {
  const auto side = [&](int from, int to) {
    return std::hypot(corners[to].x - corners[from].x, corners[to].y - corners[from].y);
  };
  const auto longer = [](double a, double b) { return coordinate(std::max(1.0, std::round(std::max(a, b)))); };
  return {longer(side(0, 1), side(3, 2)), longer(side(0, 3), side(1, 2))};
}

VImage warped(const VImage& picture, const Warp& warp, Size size, Context& context) {
  context.checkSize(size);
  const bool deep = picture.format() != VIPS_FORMAT_UCHAR;
  const VImage source = withAlpha(withDepth(picture, deep ? 16 : 8));
  Buffer samples = Buffer::zeroed(size.area() * source.bands() * (deep ? 2 : 1));
  deep ? lay(source, warp, size, reinterpret_cast<uint16_t*>(samples.data()), context)
       : lay(source, warp, size, samples.data(), context);
  return withBlob(pictureFrom(SharedBytes(std::move(samples)), size, source.bands(), source.format(), isCmyk(source)),
                  VIPS_META_ICC_NAME, profileOf(picture).span());
}

}  // namespace pixmill::layered
