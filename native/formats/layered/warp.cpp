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
  // Clang before 16 lets no lambda capture a structured binding.
  const auto& a = corners[0];
  const auto& b = corners[1];
  const auto& c = corners[2];
  const auto& d = corners[3];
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

/// Calls `visit(y, left, right, place in the picture, step)` for each row of pixels whose centres are in the triangle.
template <typename Visit>
void scan(const Vertex& a, const Vertex& b, const Vertex& c, Size size, Visit visit) {
  const Point p = a.onCanvas;
  const Point toB{b.onCanvas.x - p.x, b.onCanvas.y - p.y};
  const Point toC{c.onCanvas.x - p.x, c.onCanvas.y - p.y};
  const double area = toB.x * toC.y - toC.x * toB.y;
  if (!(std::abs(area) > 1e-9)) return;
  const auto inPicture = [&](double s, double t) {
    return Point{(b.inPicture.x - a.inPicture.x) * s + (c.inPicture.x - a.inPicture.x) * t,
                 (b.inPicture.y - a.inPicture.y) * s + (c.inPicture.y - a.inPicture.y) * t};
  };
  // The shares of the other two corners, s and t, change by these for each pixel to the right.
  const double stepS = toC.y / area;
  const double stepT = -toB.y / area;
  const auto [least, most] = std::minmax({p.y, b.onCanvas.y, c.onCanvas.y});
  const auto within = [](double position, int end) { return static_cast<int>(std::clamp<double>(position, 0, end)); };
  for (int y = within(least, size.height); y < within(most + 1, size.height); y++) {
    const Point from{0.5 - p.x, y + 0.5 - p.y};
    const double s = (from.x * toC.y - toC.x * from.y) / area;
    const double t = (toB.x * from.y - from.x * toB.y) / area;
    double first = 0;
    double last = size.width;
    constexpr double kSeam = 1e-7;
    for (const auto& [share, step] : {std::pair{s, stepS}, {t, stepT}, {1 - s - t, -stepS - stepT}}) {
      if (step > 0) first = std::max(first, (-kSeam - share) / step);
      if (step < 0) last = std::min(last, (-kSeam - share) / step);
      if (step == 0 && share < -kSeam) last = -1;
    }
    const int left = within(std::ceil(first), size.width);
    const Point start = inPicture(s + left * stepS, t + left * stepT);
    visit(y, left, within(std::floor(last) + 1, size.width), Point{a.inPicture.x + start.x, a.inPicture.y + start.y},
          inPicture(stepS, stepT));
  }
}

/// Bilinear and weighted by alpha. Beyond its edges the picture is transparent.
template <typename Sample>
class Sampler {
 public:
  Sampler(const VImage& picture, Context& context)
      : samples_(samplesOf(picture, context)),
        size_(sizeOf(picture)),
        bands_(picture.bands()),
        colours_(colourBandsOf(picture)) {}

  int resultBands() const { return colours_ + 1; }

  /// `count` pixels, the first from `at` and each a `step` further.
  void sampleRun(Point at, Point step, int count, Sample* out) const {
    // Fixed point, from a little outside, so that nothing is negative.
    constexpr int kFraction = 24;
    constexpr int kMargin = 4;
    const auto fixed = [](double position) {
      return static_cast<int64_t>(std::clamp(position, -1e9, 1e9) * (1 << kFraction));
    };
    int64_t x = fixed(at.x + kMargin - 0.5 + 1.0 / 512);
    int64_t y = fixed(at.y + kMargin - 0.5 + 1.0 / 512);
    const int64_t stepX = fixed(step.x);
    const int64_t stepY = fixed(step.y);
    const auto [width, height] = size_;
    const Sample* first = bands_ == 3 && colours_ == 3 ? pixelAt(0, 0) : nullptr;
    for (const int bands = resultBands(); count > 0; count--, x += stepX, y += stepY, out += bands) {
      const auto across = static_cast<uint32_t>(x >> (kFraction - 8) & 255);
      const auto down = static_cast<uint32_t>(y >> (kFraction - 8) & 255);
      const int64_t left = (x >> kFraction) - kMargin;
      const int64_t top = (y >> kFraction) - kMargin;
      if (first == nullptr || left < 0 || top < 0 || left + 1 >= width || top + 1 >= height) {
        sampleWithAlpha(left, top,
                        {(256 - across) * (256 - down), across * (256 - down), (256 - across) * down, across * down},
                        out);
        continue;
      }
      // The inside of an opaque photograph.
      const Sample* above = first + (top * width + left) * 3;
      const Sample* below = above + int64_t{width} * 3;
      const auto mixed = [&](int band) {
        const auto inRow = [&](const Sample* row) { return row[band] * (256 - across) + row[band + 3] * across; };
        return static_cast<Sample>((inRow(above) * (256 - down) + inRow(below) * down + 0x8000) >> 16);
      };
      const std::array pixel{mixed(0), mixed(1), mixed(2), kOpaque};
      std::ranges::copy(pixel, out);
    }
  }

 private:
  static constexpr Sample kOpaque = std::numeric_limits<Sample>::max();

  const Sample* pixelAt(int64_t x, int64_t y) const {
    return reinterpret_cast<const Sample*>(samples_.data()) + (y * size_.width + x) * bands_;
  }

  void sampleWithAlpha(int64_t left, int64_t top, const std::array<uint32_t, 4>& weights, Sample* out) const {
    std::array<uint64_t, 4> sums{};
    uint64_t alpha = 0;
    for (int corner = 0; corner < 4; corner++) {
      const int64_t x = left + corner % 2;
      const int64_t y = top + corner / 2;
      if (x < 0 || y < 0 || x >= size_.width || y >= size_.height) continue;
      const Sample* pixel = pixelAt(x, y);
      const uint64_t weight = uint64_t{weights[corner]} * (bands_ > colours_ ? pixel[colours_] : kOpaque);
      for (int band = 0; band < colours_; band++) sums[band] += weight * pixel[band];
      alpha += weight;
    }
    if (alpha == 0) return;
    const double scale = 1 / static_cast<double>(alpha);
    for (int band = 0; band < colours_; band++)
      out[band] = static_cast<Sample>(static_cast<double>(sums[band] + (alpha >> 1)) * scale);
    out[colours_] = static_cast<Sample>((alpha + 0x8000) >> 16);
  }

  SharedBytes samples_;
  Size size_;
  int bands_;
  int colours_;
};

template <typename Sample>
void lay(const VImage& picture, const Warp& warp, Size size, Sample* out, Context& context) {
  const Sampler<Sample> sampler(picture, context);
  const Size own = sizeOf(picture);
  const int bands = sampler.resultBands();
  std::vector<Vertex> grid;
  for (int row = 0; row <= kCells; row++) {
    for (int column = 0; column <= kCells; column++) {
      // A pixel past the edges, where they fade out.
      const Point place{(own.width + 2.0) * column / kCells - 1, (own.height + 2.0) * row / kCells - 1};
      const Point share{place.x / own.width, place.y / own.height};
      grid.push_back({inPerspective(warp.corners, warp.mesh.empty() ? share : onPatch(warp.mesh, share)), place});
    }
  }
  const auto visit = [&](int y, int left, int right, Point at, Point step) {
    sampler.sampleRun(at, step, right - left, out + (static_cast<size_t>(y) * size.width + left) * bands);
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
  const VImage source = withDepth(picture, deep ? 16 : 8);
  const int bands = colourBandsOf(source) + 1;
  Buffer samples = Buffer::zeroed(size.area() * bands * (deep ? 2 : 1));
  deep ? lay(source, warp, size, reinterpret_cast<uint16_t*>(samples.data()), context)
       : lay(source, warp, size, samples.data(), context);
  return withBlob(pictureFrom(SharedBytes(std::move(samples)), size, bands, source.format(), isCmyk(source)),
                  VIPS_META_ICC_NAME, profileOf(picture).span());
}

}  // namespace pixmill::layered
