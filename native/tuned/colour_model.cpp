#include "tuned/colour_model.h"

#include <algorithm>
#include <cstring>

#include "kernels/planar.h"

namespace pixmill::tuned {
namespace {

// ITU-T T.871, section 7.
constexpr std::array kToRgb{Mixture(1, 0, 1.402, -1.402 * 128),
                            Mixture(1, -0.344136, -0.714136, (0.344136 + 0.714136) * 128),
                            Mixture(1, 1.772, 0, -1.772 * 128)};

std::array<const uint8_t*, 3> rowsOf(const Picture& picture, int y) {
  return {picture.planes[0].row(y), picture.planes[1].row(y), picture.planes[2].row(y)};
}

void mixToRgb(Picture& picture) {
  const Size size = picture.size();
  Plane mixed({size.width, 3});
  for (int y = 0; y < size.height; y++) {
    const auto rows = rowsOf(picture, y);
    for (int c = 0; c < 3; c++) kernels<PlanarKernels>().mix(rows.data(), kToRgb[c], size.width, mixed.row(c));
    for (int c = 0; c < 3; c++) std::memcpy(picture.planes[c].row(y), mixed.row(c), size.width);
  }
}

void remap(Picture& yCbCr, const Mixture& luma, const Mixture& chroma) {
  for (int c = 0; c < 3; c++) {
    Plane& plane = yCbCr.planes[c];
    for (int y = 0; y < plane.size().height; y++) {
      const std::array<const uint8_t*, 3> rows{plane.row(y), plane.row(y), plane.row(y)};
      kernels<PlanarKernels>().mix(rows.data(), c == 0 ? luma : chroma, plane.size().width, plane.row(y));
    }
  }
}

}  // namespace

std::array<uint8_t, 3> samplesOf(const Ink& ink, Model model) {
  std::array samples{ink[0], ink[1], ink[2]};
  const std::array rgb{&ink[0], &ink[1], &ink[2]};
  for (int c = 0; model == Model::YCbCr && c < 3; c++) {
    kernelsAt<PlanarKernels>(SimdLevel::portable).mix(rgb.data(), kToYCbCr[c], 1, &samples[c]);
  }
  return samples;
}

void convertToRgb(Picture& picture) {
  if (picture.layout.model == Model::YCbCr) mixToRgb(picture);
  for (int c = picture.layout.colourPlanes(); c < 3; c++) {
    picture.planes.insert(picture.planes.begin(), copyOf(picture.planes[0]));
  }
  picture.layout.model = Model::Rgb;
}

Picture asYCbCr(const Picture& rgb, Size chromaStep) {
  const auto& planar = kernels<PlanarKernels>();
  const Size size = rgb.size();
  Picture result(size, {Model::YCbCr, false, chromaStep});
  const int chromaWidth = result.planes[1].size().width;
  Picture means({chromaWidth, 1}, {Model::Rgb});
  for (int y = 0; y < size.height; y++) {
    auto rows = rowsOf(rgb, y);
    planar.mix(rows.data(), kToYCbCr[0], size.width, result.planes[0].row(y));
    if (y % chromaStep.height != 0) continue;
    if (chromaStep != kFullChroma) {
      const auto lower = rowsOf(rgb, std::min(y + chromaStep.height, size.height) - 1);
      for (int c = 0; c < 3; c++) planar.halve(rows[c], lower[c], size.width, means.planes[c].row(0));
      rows = rowsOf(means, 0);
    }
    for (int c = 1; c < 3; c++)
      planar.mix(rows.data(), kToYCbCr[c], chromaWidth, result.planes[c].row(y / chromaStep.height));
  }
  return result;
}

void limitRange(Picture& yCbCr) { remap(yCbCr, {219.0 / 255, 0, 0, 16}, {224.0 / 255, 0, 0, 128 - 128 * 224.0 / 255}); }

void widenRange(Picture& yCbCr) {
  remap(yCbCr, {255.0 / 219, 0, 0, -16 * 255.0 / 219}, {255.0 / 224, 0, 0, 128 - 128 * 255.0 / 224});
}

}  // namespace pixmill::tuned
