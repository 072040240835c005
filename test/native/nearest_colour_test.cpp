#include "kernels/nearest_colour.h"

#include "harness.h"

using namespace pixmill;

KERNEL_TEST(nearestFindsTheLeastDistance) {
  for (int round = 0; round < 200; round++) {
    // The corners of the space are where a key could overflow.
    const auto randomPoint = [&] {
      ColourPoint point{765, 1020, 765, 701};
      for (int16_t& most : point) {
        most = static_cast<int16_t>(round % 2 == 0 ? trial.between(-most, most) : most * (trial.between(0, 1) * 2 - 1));
      }
      return point;
    };
    std::vector<ColourPoint> points(trial.between(1, round % 3 == 0 ? 3 : 256));
    ColourTable table;
    for (ColourPoint& point : points) table.add(point = randomPoint(), static_cast<uint8_t>(table.count));
    for (int query = 0; query < 20; query++) {
      const ColourPoint colour = randomPoint();
      const auto distanceTo = [&](const ColourPoint& point) {
        int sum = 0;
        for (int axis = 0; axis < 4; axis++) sum += (point[axis] - colour[axis]) * (point[axis] - colour[axis]);
        return sum;
      };
      size_t best = 0;
      for (size_t i = 1; i < points.size(); i++) best = distanceTo(points[i]) < distanceTo(points[best]) ? i : best;
      CHECK(trial.tested<NearestColourKernels>().nearest(table, colour) == best);
    }
  }
}
