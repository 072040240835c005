#include <cmath>

#include "core/srgb_curve.h"
#include "formats/layered/row_picture.h"
#include "ops/operation.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

/// The result has alpha, whatever the `radius`.
VImage roundCorners(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  VImage picture = withAlpha(inputs.at(0));
  const Size size = sizeOf(picture);
  const double radius = std::min(node.args["radius"].number(), std::min(size.width, size.height) / 2.0);
  if (radius <= 0) return picture;
  const auto rows = [size, radius](int top, int count, uint8_t* out) {
    const auto pastCentre = [radius](int at, int length) {
      return std::max(0.0, radius - 0.5 - std::min(at, length - 1 - at));
    };
    for (int y = top; y < top + count; y++) {
      const double down = pastCentre(y, size.height);
      for (int x = 0; x < size.width; x++) {
        const double across = pastCentre(x, size.width);
        *out++ = across > 0 && down > 0
                     ? quantised<uint8_t>(static_cast<float>(radius + 0.5 - std::hypot(across, down)))
                     : 255;
      }
    }
  };
  const VImage coverage = layered::pictureOf({.size = size, .bands = 1, .fill = rows}, context);
  const VImage alpha = (picture[picture.bands() - 1] * coverage).linear(1.0 / 255, 0.5).cast(picture.format());
  return withoutAlpha(picture).bandjoin(alpha);
}

const RegisterOperation kRoundCorners({"round-corners", "radius", OperationKind::Point, roundCorners});

}  // namespace
}  // namespace pixmill::filters
