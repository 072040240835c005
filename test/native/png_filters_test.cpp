#include "kernels/png_filters.h"

#include <algorithm>
#include <array>

#include "harness.h"

using namespace pixmill;

namespace {

constexpr std::array kSteps{1, 2, 3, 4, 6, 8};

}  // namespace

KERNEL_TEST(pngUnfilterUndoesAnyMixOfFilters) {
  for (int round = 0; round < 400; round++) {
    const int step = kSteps[trial.between(0, 5)];
    const int count = trial.between(1, 40);
    const size_t length = static_cast<size_t>(step) * trial.between(1, 70);
    const size_t stride = length + FilteredPngRows::kMargin;
    const std::vector<uint8_t> picture = trial.bytes(stride * (count + 1));
    std::vector<uint8_t> filtered((length + 1) * count + 64);
    for (int y = 0; y < count; y++) {
      uint8_t* row = &filtered[(length + 1) * y];
      row[0] = static_cast<uint8_t>(trial.between(0, 4));
      trial.twin<PngFilterKernels>().filter(PngFilter{row[0]}, &picture[stride * (y + 1)], &picture[stride * y], length,
                                            step, row + 1);
    }

    std::vector<uint8_t> rows(stride * (count + 2));
    std::copy_n(picture.begin(), length, rows.begin());
    trial.tested<PngFilterKernels>().unfilter({filtered.data(), &rows[stride], stride, length, count, step});
    for (int y = 0; y <= count; y++)
      CHECK(std::equal(&rows[stride * y], &rows[stride * y + length], &picture[stride * y]));
  }
}

KERNEL_TEST(pngFiltersEqualTheirTwins) {
  for (int round = 0; round < 2000; round++) {
    const int step = kSteps[trial.between(0, 5)];
    const size_t length = static_cast<size_t>(step) * trial.between(1, 100);
    const auto filter = static_cast<PngFilter>(trial.between(0, 4));
    const std::vector<uint8_t> row = trial.bytes(length + 64);
    const std::vector<uint8_t> above = trial.bytes(length + 64);
    std::vector<uint8_t> got(length + 64);
    std::vector<uint8_t> expected(length);
    trial.tested<PngFilterKernels>().filter(filter, row.data(), above.data(), length, step, got.data());
    trial.twin<PngFilterKernels>().filter(filter, row.data(), above.data(), length, step, expected.data());
    CHECK(std::equal(expected.begin(), expected.end(), got.begin()));
  }
}
