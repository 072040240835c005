#include "kernels/resizer.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

#include "harness.h"

using namespace pixmill;
using test::Trial;

namespace {

using Planes = std::vector<Plane>;

Planes noise(Trial& trial, Size size, int count) {
  Planes planes;
  for (int i = 0; i < count; i++) {
    Plane& plane = planes.emplace_back(size);
    const auto samples = trial.bytes(plane.stride() * size.height);
    std::memcpy(plane.row(0), samples.data(), samples.size());
  }
  return planes;
}

void fill(Plane& plane, int value) { std::memset(plane.row(0), value, plane.stride() * plane.size().height); }

/// Any fractional part of `length` samples, shrunk by up to `mostRatio` or enlarged.
Axis anyAxis(Trial& trial, int length, int mostRatio) {
  const int begin = trial.between(0, length / 4);
  const int end = trial.between(length - length / 4, length);
  const double start = begin + (end - begin) * trial.between(0, 30) / 100.0;
  const double shown = (end - start) * trial.between(70, 100) / 100;
  return {start, shown, begin, end,
          trial.between(static_cast<int>(shown) / mostRatio + 1, length / trial.between(1, 8) + 40)};
}

Resampling anyResampling(Trial& trial, Size size, int mostRatio) {
  return {anyAxis(trial, size.width, mostRatio), anyAxis(trial, size.height, mostRatio)};
}

Planes resized(const Planes& source, const Resampling& resampling, bool hasAlpha, SimdLevel level) {
  Planes result;
  for (size_t i = 0; i < source.size(); i++) result.emplace_back(Size{resampling.x.count, resampling.y.count});
  const auto resizer = Resizer::create(resampling, result, hasAlpha, level);
  for (int y = 0; y < source[0].size().height; y++) {
    std::vector<const uint8_t*> rows;
    for (const Plane& plane : source) rows.push_back(plane.row(y));
    resizer->push(y, rows.data());
  }
  CHECK(resizer->isDone());
  return result;
}

template <typename Check>
void eachSample(const Plane& plane, const Check& check) {
  for (int y = 0; y < plane.size().height; y++) {
    for (int x = 0; x < plane.size().width; x++) check(x, y, plane.row(y)[x]);
  }
}

/// Lanczos 3 as the textbook has it.
template <typename Read>
double filtered(const Axis& axis, int output, const Read& read) {
  const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(x * std::numbers::pi) / (x * std::numbers::pi); };
  const double stretch = std::max(1.0, axis.ratio());
  const double centre = axis.start + (output + 0.5) * axis.ratio();
  double sum = 0, total = 0;
  for (int i = static_cast<int>(centre - 3 * stretch) - 2; i < centre + 3 * stretch; i++) {
    const double distance = (i + 0.5 - centre) / stretch;
    const double weight = std::abs(distance) < 3 ? sinc(distance) * sinc(distance / 3) : 0;
    sum += weight * read(std::clamp(i, axis.begin, axis.end - 1));
    total += weight;
  }
  return std::clamp(sum / total, 0.0, 255.0);
}

}  // namespace

KERNEL_TEST(resizeEqualsItsTwin) {
  for (int round = 0; round < 150; round++) {
    const Size size{trial.between(1, 300), trial.between(1, round % 3 == 0 ? 900 : 90)};
    const Planes source = noise(trial, size, trial.between(1, 4));
    const bool hasAlpha = source.size() % 2 == 0;
    Resampling resampling = anyResampling(trial, size, 400);
    resampling.filter = static_cast<Filter>(trial.between(0, 4));
    const Planes got = resized(source, resampling, hasAlpha, trial.level());
    const Planes wanted = resized(source, resampling, hasAlpha, SimdLevel::portable);
    for (size_t i = 0; i < got.size(); i++) {
      eachSample(got[i], [&](int x, int y, int sample) { CHECK(sample == wanted[i].row(y)[x]); });
    }
  }
}

KERNEL_TEST(resizeIsLanczosToWithinRounding) {
  for (int round = 0; round < 12; round++) {
    const Size size{trial.between(1, 90), trial.between(1, 60)};
    const Planes source = noise(trial, size, 1);
    const Resampling resampling = anyResampling(trial, size, 7);
    eachSample(resized(source, resampling, false, trial.level())[0], [&](int x, int y, int sample) {
      const double wanted = filtered(resampling.x, x, [&](int column) {
        return filtered(resampling.y, y, [&](int row) { return source[0].row(row)[column]; });
      });
      CHECK(std::abs(sample - wanted) < 0.6);
    });
  }
}

KERNEL_TEST(resizeKeepsAFlatPlaneFlatAtAnyRatio) {
  for (const Size size : {Size{40000, 3}, Size{3, 40000}, Size{1, 1}, Size{700, 700}}) {
    for (int count = 1; count < 40; count += 6) {
      Planes source;
      const int value = trial.between(200, 255);
      fill(source.emplace_back(size), value);
      Resampling resampling{Axis::whole(size.width), Axis::whole(size.height)};
      resampling.x.count = resampling.y.count = count;
      eachSample(resized(source, resampling, false, trial.level())[0],
                 [&](int, int, int sample) { CHECK(sample == value); });
    }
  }
}

KERNEL_TEST(hiddenColourNeverShows) {
  for (int round = 0; round < 40; round++) {
    const Size size{trial.between(2, 200), trial.between(2, 200)};
    Planes source = noise(trial, size, 2);
    const int colour = trial.between(0, 255);
    eachSample(source[1], [&](int x, int y, int alpha) {
      source[1].row(y)[x] = alpha < 128 ? 0 : alpha;
      if (alpha >= 128) source[0].row(y)[x] = colour;
    });
    const Planes got = resized(source, anyResampling(trial, size, 30), true, trial.level());
    eachSample(got[0], [&](int x, int y, int sample) {
      const int alpha = got[1].row(y)[x];
      // As it shows: within rounding, also where alpha overshoots.
      CHECK(std::abs(sample - colour) * alpha <= 255);
    });
  }
}
