#include "tuned/paint.h"

#include <cstring>

#include "kernels/planar.h"

namespace pixmill::tuned {

Picture extended(const Picture& picture, Size canvas, const Rect& place, const Ink& ink) {
  Layout layout = picture.layout;
  layout.hasAlpha |= ink[3] < 255;
  Picture result(canvas, layout);
  const auto samples = samplesOf(ink, layout.model);
  for (int index = 0; index < layout.planes(); index++) {
    const Size step = layout.stepOf(index);
    const Size size = samplesFor(place.size(), step);
    Plane& plane = result.planes[index];
    fill(plane, index < layout.colourPlanes() ? samples[index] : ink[3]);
    for (int y = 0; y < size.height; y++) {
      uint8_t* row = plane.row(place.y / step.height + y) + place.x / step.width;
      if (index < picture.layout.planes()) {
        std::memcpy(row, picture.planes[index].row(y), size.width);
      } else {
        std::memset(row, 255, size.width);
      }
    }
  }
  return result;
}

void flatten(Picture& picture, const Ink& ink) {
  const Size size = picture.size();
  const Plane& alpha = picture.planes.back();
  Plane background({size.width, 1});
  for (int index = 0; index < picture.layout.colourPlanes(); index++) {
    Plane& plane = picture.planes[index];
    fill(background, ink[index]);
    for (int y = 0; y < size.height; y++) {
      kernels<PlanarKernels>().blend(plane.row(y), alpha.row(y), background.row(0), size.width, plane.row(y));
    }
  }
  picture.planes.pop_back();
  picture.layout.hasAlpha = false;
}

}  // namespace pixmill::tuned
