#include <algorithm>

#include "ops/filters/backdrop.h"
#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

/// A darker backdrop is meant to be seen, and would leave a dark fringe.
constexpr double kDarkest = 128;

/// No shadow on a lit backdrop is darker than this share of it.
constexpr double kDeepestShadow = 0.4;

/// Whether a pixel differs from those around it by no more than `most` levels. A product's edge does, and bars the way.
bool isSmoothAt(ByteSpan rgb, Size size, int x, int y, double most) {
  const auto at = [&](int column, int row) {
    return &rgb[(int64_t{std::clamp(row, 0, size.height - 1)} * size.width + std::clamp(column, 0, size.width - 1)) *
                3];
  };
  const auto isNear = [most](uint8_t one, uint8_t other) { return std::abs(one - other) <= most; };
  const auto agree = [&](const uint8_t* a, const uint8_t* b) { return std::equal(a, a + 3, b, isNear); };
  return agree(at(x - 1, y), at(x + 1, y)) && agree(at(x, y - 1), at(x, y + 1));
}

/// How far towards white a pixel must go to be as dark a shadow on white. 0 unless it is near the backdrop's hue.
double shadowShareOf(const uint8_t* rgb, const Backdrop::Colour& lit, double tolerance) {
  const auto [least, most] = std::minmax({rgb[0] / lit[0], rgb[1] / lit[1], rgb[2] / lit[2]});
  if (least < kDeepestShadow || most > 1 || (most - least) * 255 > 2 * tolerance) return 0;
  const double level = (rgb[0] + rgb[1] + rgb[2]) / 3.0;
  const double wanted = 255 * level / std::max(1.0, (lit[0] + lit[1] + lit[2]) / 3 - tolerance / 2);
  return (wanted - level) / std::max(1.0, 255 - level);
}

/// How white each pixel would become, from 0 to 255: wholly within half the tolerance, and not at all beyond it.
std::vector<uint8_t> likenessTo(const Backdrop& backdrop, ByteSpan rgb, const Node& node, Context& context) {
  const double tolerance = node.args["tolerance"].number();
  const bool hasShadows = node.args["shadows"].flag();
  std::vector<uint8_t> likeness(node.size.area());
  size_t at = 0;
  for (int y = 0; y < node.size.height; y++) {
    context.checkCancelled();
    for (int x = 0; x < node.size.width; x++, at++) {
      double share = 2 - 2 * backdrop.distanceAt(x, y, &rgb[at * 3]) / tolerance;
      if (hasShadows && share < 1 && isSmoothAt(rgb, node.size, x, y, tolerance / 2)) {
        share = std::max(share, shadowShareOf(&rgb[at * 3], backdrop.at(x, y), tolerance));
      }
      likeness[at] = static_cast<uint8_t>(255 * std::clamp(share, 0.0, 1.0));
    }
  }
  return likeness;
}

using Seeds = std::vector<std::pair<int, int>>;

Seeds edgeOf(Size size) {
  Seeds seeds;
  for (int x = 0; x < size.width; x++) seeds.insert(seeds.end(), {{x, 0}, {x, size.height - 1}});
  for (int y = 0; y < size.height; y++) seeds.insert(seeds.end(), {{0, y}, {size.width - 1, y}});
  return seeds;
}

void addRunsOfBackdrop(const std::vector<uint8_t>& likeness, Size size, Seeds& seeds) {
  for (int64_t at = 1; at < size.area(); at++) {
    if (likeness[at] == 255 && likeness[at - 1] < 255) seeds.emplace_back(at % size.width, at / size.width);
  }
}

/// Moves to `filled` what can be reached from the seeds, so that white inside a product stays as it is.
void fill(Seeds seeds, std::vector<uint8_t>& open, Size size, uint8_t* filled) {
  const auto rowAt = [&](int y) { return open.data() + ptrdiff_t{y} * size.width; };
  while (!seeds.empty()) {
    const auto [x, y] = seeds.back();
    seeds.pop_back();
    uint8_t* row = rowAt(y);
    if (row[x] == 0) continue;
    int left = x;
    int right = x + 1;
    while (left > 0 && row[left - 1] != 0) left--;
    while (right < size.width && row[right] != 0) right++;
    std::copy(row + left, row + right, filled + (row - open.data()) + left);
    std::fill(row + left, row + right, 0);
    for (const int next : {y - 1, y + 1}) {
      if (next < 0 || next == size.height) continue;
      const uint8_t* other = rowAt(next);
      for (int at = left; at < right; at++) {
        if (other[at] != 0 && (at == left || other[at - 1] == 0)) seeds.emplace_back(at, next);
      }
    }
  }
}

/// Makes a light backdrop pure white. `tolerance` is in levels of 255.
VImage whitenBackground(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = editable(inputs.at(0), context);
  const double tolerance = node.args["tolerance"].number();
  const SharedBytes rgb =
      samplesOf(flattened(withColourBands(withDepth(picture, 8)), {255, 255, 255, 255}, context), context);
  const auto backdrop = Backdrop::behind(rgb.span(), node.size, tolerance);
  if (!backdrop || std::ranges::max(backdrop->at(node.size.width / 2, node.size.height / 2)) < kDarkest) {
    context.warn("it has no even, light backdrop along its edges, so none was whitened");
    return inputs[0];
  }

  std::vector<uint8_t> likeness = likenessTo(*backdrop, rgb.span(), node, context);
  Buffer filled(likeness.size());
  std::fill_n(filled.data(), likeness.size(), 0);
  Seeds seeds = edgeOf(node.size);
  if (node.args["enclosed"].flag()) addRunsOfBackdrop(likeness, node.size, seeds);
  fill(std::move(seeds), likeness, node.size, filled.data());
  const VImage share = pictureFrom(SharedBytes(std::move(filled)), node.size, 1, VIPS_FORMAT_UCHAR) / 255;
  const VImage colour = withoutAlpha(picture);
  const VImage white = (colour + (fullScaleOf(picture) - colour) * share + 0.5).cast(picture.format());
  return hasAlpha(picture) ? white.bandjoin(picture[picture.bands() - 1]) : white;
}

const RegisterOperation kWhitenBackground({"whiten-background", "tolerance shadows enclosed", OperationKind::Whole,
                                           whitenBackground});

}  // namespace
}  // namespace pixmill::filters
