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

/// How white each pixel would become, from 0 to 255: wholly within half the tolerance, and not at all beyond it.
std::vector<uint8_t> likenessTo(const Backdrop& backdrop, ByteSpan rgb, Size size, double tolerance, Context& context) {
  std::vector<uint8_t> likeness(size.area());
  size_t at = 0;
  for (int y = 0; y < size.height; y++) {
    context.checkCancelled();
    for (int x = 0; x < size.width; x++, at++) {
      const double share = 2 - 2 * backdrop.distanceAt(x, y, &rgb[at * 3]) / tolerance;
      likeness[at] = static_cast<uint8_t>(255 * std::clamp(share, 0.0, 1.0));
    }
  }
  return likeness;
}

/// Moves to `filled` what can be reached from the edge, so that white inside a product stays as it is.
void fillFromEdges(std::vector<uint8_t>& open, Size size, uint8_t* filled) {
  std::vector<std::pair<int, int>> seeds;
  for (int x = 0; x < size.width; x++) seeds.insert(seeds.end(), {{x, 0}, {x, size.height - 1}});
  for (int y = 0; y < size.height; y++) seeds.insert(seeds.end(), {{0, y}, {size.width - 1, y}});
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

  std::vector<uint8_t> likeness = likenessTo(*backdrop, rgb.span(), node.size, tolerance, context);
  Buffer filled(likeness.size());
  std::fill_n(filled.data(), likeness.size(), 0);
  fillFromEdges(likeness, node.size, filled.data());
  const VImage share = pictureFrom(SharedBytes(std::move(filled)), node.size, 1, VIPS_FORMAT_UCHAR) / 255;
  const VImage colour = withoutAlpha(picture);
  const VImage white = (colour + (fullScaleOf(picture) - colour) * share + 0.5).cast(picture.format());
  return hasAlpha(picture) ? white.bandjoin(picture[picture.bands() - 1]) : white;
}

const RegisterOperation kWhitenBackground({"whiten-background", Access::AnyOrder, whitenBackground});

}  // namespace
}  // namespace pixmill::filters
