#include "ops/filters/separable.h"

#include <numeric>

#include "ops/filters/input_region.h"

namespace pixmill::filters {
namespace {

std::vector<float> normalised(const std::vector<double>& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<float> shares(weights.size());
  std::ranges::transform(weights, shares.begin(), [=](double weight) { return static_cast<float>(weight / total); });
  return shares;
}

/// A fixed `Count` lets the compiler keep the sums in vector registers.
template <size_t Count>
void sumBlock(std::span<const float* const> rows, std::span<const float> weights, size_t start, float* out) {
  std::array<float, Count> sums{};
  for (size_t tap = 0; tap < weights.size(); tap++) {
    const float* row = rows[tap] + start;
    const float weight = weights[tap];
#ifdef __GNUC__
#pragma GCC unroll 16
#endif
    for (size_t i = 0; i < Count; i++) sums[i] += weight * row[i];
  }
  std::ranges::copy(sums, out + start);
}

void sumRows(std::span<const float* const> rows, std::span<const float> weights, size_t count, float* out) {
  constexpr size_t kBlock = 16;
  size_t start = 0;
  for (; start + kBlock <= count; start += kBlock) sumBlock<kBlock>(rows, weights, start, out);
  for (; start < count; start++) sumBlock<1>(rows, weights, start, out);
}

class Averager final : public RegionFiller {
 public:
  Averager(const VImage& input, std::vector<float> across, std::vector<float> down)
      : region_(input),
        size_(sizeOf(input)),
        bands_(input.bands()),
        across_(std::move(across)),
        down_(std::move(down)),
        columns_(across_.size()),
        rows_(down_.size()) {}

  void fill(const Rect& area, uint8_t* first, size_t stride) override {
    const int reachX = static_cast<int>(across_.size() / 2);
    const int reachY = static_cast<int>(down_.size() / 2);
    const Rect wanted{area.x - reachX, area.y - reachY, area.width + 2 * reachX, area.height + 2 * reachY};
    const Rect known = wanted.intersect({0, 0, size_.width, size_.height});
    region_.prepare(known);

    line_.resize(wanted.width * bands_);
    for (size_t tap = 0; tap < columns_.size(); tap++) columns_[tap] = &line_[tap * bands_];
    const size_t begin = (known.x - wanted.x) * bands_;
    const size_t end = begin + known.width * bands_;
    for (int row = 0; row < area.height; row++) {
      for (int tap = 0; tap < std::ssize(rows_); tap++) {
        const int y = std::clamp(wanted.y + row + tap, 0, size_.height - 1);
        rows_[tap] = reinterpret_cast<const float*>(region_.at(known.x, y));
      }
      sumRows(rows_, down_, end - begin, &line_[begin]);
      for (size_t i = begin; i-- > 0;) line_[i] = line_[i + bands_];
      for (size_t i = end; i < line_.size(); i++) line_[i] = line_[i - bands_];
      sumRows(columns_, across_, area.width * bands_, reinterpret_cast<float*>(first + row * stride));
    }
  }

 private:
  InputRegion region_;
  Size size_;
  size_t bands_;
  std::vector<float> across_;
  std::vector<float> down_;
  std::vector<const float*> columns_;
  std::vector<const float*> rows_;
  std::vector<float> line_;
};

}  // namespace

VImage separable(const VImage& samples, const std::vector<double>& across, const std::vector<double>& down) {
  const VImage floats = samples.cast(VIPS_FORMAT_FLOAT);
  return generatedPicture(
      sizeOf(floats), floats.bands(), VIPS_FORMAT_FLOAT, {floats},
      [floats, x = normalised(across), y = normalised(down)] { return std::make_unique<Averager>(floats, x, y); });
}

}  // namespace pixmill::filters
