#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

/// How far a shape of this radius reaches sideways, `row` rows from its centre.
int reachOf(const std::string& shape, int radius, int row) {
  if (shape == "square") return radius;
  if (shape == "diamond") return radius - row;
  return static_cast<int>(std::sqrt((radius + 0.5) * (radius + 0.5) - 1.0 * row * row));
}

/// Each sample becomes the greatest within the shape around it.
VImage dilated(const VImage& alpha, const std::string& shape, int radius, Context& context) {
  const ptrdiff_t width = alpha.width();
  const ptrdiff_t height = alpha.height();
  const SharedBytes source = samplesOf(alpha, context);
  const auto* first = reinterpret_cast<const uint16_t*>(source.data());
  std::vector<uint16_t> widened(first, first + width * height);
  Buffer bytes(source.size());
  const std::span result(reinterpret_cast<uint16_t*>(bytes.data()), widened.size());
  std::ranges::fill(result, 0);

  const auto greater = [](uint16_t a, uint16_t b) { return std::max(a, b); };
  const auto widen = [&](uint16_t* row) {
    for (ptrdiff_t x = 0; x + 1 < width; x++) row[x] = greater(row[x], row[x + 1]);
    for (ptrdiff_t x = width - 1; x > 0; x--) row[x] = greater(row[x], row[x - 1]);
  };
  // From the shape's narrowest rows to its widest, so that the picture only ever has to be widened further.
  for (int distance = radius, reach = 0; distance >= 0; distance--) {
    context.checkCancelled();
    for (; reach < reachOf(shape, radius, distance); reach++) {
      for (ptrdiff_t y = 0; y < height; y++) widen(&widened[y * width]);
    }
    const ptrdiff_t shift = std::min<ptrdiff_t>(distance, height) * width;
    std::transform(widened.begin() + shift, widened.end(), result.begin(), result.begin(), greater);
    std::transform(widened.begin(), widened.end() - shift, result.begin() + shift, result.begin() + shift, greater);
  }
  return pictureFrom(SharedBytes(std::move(bytes)), sizeOf(alpha), 1, VIPS_FORMAT_USHORT);
}

/// The picture's alpha, grown by `radius` pixels (or shrunk), filled with `color`.
VImage silhouette(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = withAlpha(inputs.at(0));
  const int radius = node.args["radius"].integer();
  const std::string shape = node.args["shape"].text();
  VImage alpha = withDepth(picture, 16)[picture.bands() - 1];
  if (radius > 0) alpha = dilated(alpha, shape, radius, context);
  if (radius < 0) alpha = dilated(alpha.invert(), shape, -radius, context).invert();
  const Colour colour = colourFrom(node.args["color"]);
  const VImage filled =
      alpha.linear({0, 0, 0, colour[3] / 255}, {colour[0] * 257, colour[1] * 257, colour[2] * 257, 0.5})
          .cast(VIPS_FORMAT_USHORT)
          .copy(VImage::option()->set("interpretation", VIPS_INTERPRETATION_RGB16));
  return withBlob(filled, VIPS_META_ICC_NAME, {});
}

const RegisterOperation kSilhouette({"silhouette", "shape radius color", OperationKind::Gathering, silhouette});

}  // namespace
}  // namespace pixmill::filters
