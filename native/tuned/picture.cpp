#include "tuned/picture.h"

#include <array>
#include <cstring>

#include "kernels/interleave.h"

namespace pixmill::tuned {

Picture::Picture(Size size, const Layout& layout) : layout(layout) {
  planes.reserve(layout.planes());
  for (int plane = 0; plane < layout.planes(); plane++) planes.emplace_back(samplesFor(size, layout.stepOf(plane)));
}

Picture Picture::copy() const {
  Picture result;
  result.layout = layout;
  for (const Plane& plane : planes) result.planes.push_back(copyOf(plane));
  return result;
}

Plane copyOf(const Plane& plane) {
  Plane result(plane.size());
  std::memcpy(result.row(0), plane.row(0), plane.stride() * plane.size().height);
  return result;
}

void fill(Plane& plane, uint8_t value) { std::memset(plane.row(0), value, plane.stride() * plane.size().height); }

void mergeRow(const Picture& picture, int y, uint8_t* pixels) {
  const int channels = picture.layout.planes();
  std::array<const uint8_t*, 4> rows{};
  for (int c = 0; c < channels; c++) rows[c] = picture.planes[c].row(y);
  kernels<InterleaveKernels>().merge(rows.data(), channels, picture.size().width, pixels);
}

Plane interleaved(const Picture& picture) {
  Plane pixels(picture.size(), picture.layout.planes());
  for (int y = 0; y < pixels.size().height; y++) mergeRow(picture, y, pixels.row(y));
  return pixels;
}

Picture pictureFromPixels(const uint8_t* pixels, Size size, int channels) {
  Picture picture(size, {channels <= 2 ? Model::Grey : Model::Rgb, channels % 2 == 0});
  for (int y = 0; y < size.height; y++) {
    std::array<uint8_t*, 4> rows{};
    for (int c = 0; c < channels; c++) rows[c] = picture.planes[c].row(y);
    kernels<InterleaveKernels>().split(pixels + int64_t{y} * size.width * channels, channels, size.width, rows.data());
  }
  return picture;
}

}  // namespace pixmill::tuned
