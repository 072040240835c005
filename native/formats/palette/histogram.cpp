#include "formats/palette/histogram.h"

#include <bit>
#include <map>

namespace pixmill::palette {
namespace {

constexpr int64_t kMostSamples = int64_t{1} << 21;
/// A run of this many equal pixels is part of a plain area.
constexpr int kPlainRun = 12;
constexpr size_t kMostPlainColours = 512;

/// Sums pixels by their upper bits, and drops another bit whenever that makes too many cells.
class Cells {
 public:
  explicit Cells(int most) : most_(most), slots_(std::bit_ceil(static_cast<size_t>(most)) * 4) { cells_.reserve(most); }

  void add(PackedRgba colour, uint32_t count) {
    while (cells_.size() == most_) coarsen();
    Cell& cell = cellOf(colour);
    cell.count += count;
    for (int c = 0; c < 4; c++) cell.sums[c] += (colour >> 8 * c & 255) * count;
  }

  void appendTo(std::vector<Bin>& bins) const {
    for (const Cell& cell : cells_) {
      PackedRgba mean = 0;
      for (int c = 0; c < 4; c++) mean |= (cell.sums[c] + cell.count / 2) / cell.count << 8 * c;
      // Most translucent pixels lie on an edge, which hides their error.
      bins.push_back({pointOf(mean), static_cast<float>(cell.count) * (alphaOf(mean) == 255 ? 1 : 0.4F), 0});
    }
  }

 private:
  struct Cell {
    PackedRgba key;
    uint32_t count;
    std::array<uint32_t, 4> sums;
  };

  Cell& cellOf(PackedRgba colour) {
    // What is opaque never shares a cell with what is not.
    const PackedRgba key = (colour & mask_) | (alphaOf(colour) == 255 ? 0xff000000 : 0);
    const size_t last = slots_.size() - 1;
    size_t slot = key * 0x9e3779b97f4a7c15 >> 40 & last;
    while (slots_[slot] != 0 && cells_[slots_[slot] - 1].key != key) slot = (slot + 1) & last;
    if (slots_[slot] == 0) {
      cells_.push_back({key, 0, {}});
      slots_[slot] = static_cast<uint32_t>(cells_.size());
    }
    return cells_[slots_[slot] - 1];
  }

  void coarsen() {
    constexpr std::array kChannelOrder{3, 2, 0, 1};
    mask_ &= ~(1U << (8 * kChannelOrder[droppedBits_ % 4] + droppedBits_ / 4));
    droppedBits_++;
    std::ranges::fill(slots_, 0);
    const std::vector<Cell> finer = cells_;
    cells_.clear();
    for (const Cell& part : finer) {
      Cell& cell = cellOf(part.key);
      cell.count += part.count;
      for (int c = 0; c < 4; c++) cell.sums[c] += part.sums[c];
    }
  }

  size_t most_;
  int droppedBits_ = 0;
  PackedRgba mask_ = UINT32_MAX;
  /// One more than the index of a cell; 0 for a free slot.
  std::vector<uint32_t> slots_;
  std::vector<Cell> cells_;
};

bool hasClearPixel(const RgbaView& pixels, int y) {
  bool found = false;
  for (int x = 0; x < pixels.size.width; x++) found |= pixels.row(y)[x * 4 + 3] == 0;
  return found;
}

}  // namespace

Histogram histogramOf(const RgbaView& pixels, int mostBins, Context& context) {
  const auto [width, height] = pixels.size;
  // Odd, so that stripes of two rows are both seen.
  const int rowStep = static_cast<int>(pixels.size.area() / kMostSamples) | 1;
  Histogram histogram;
  Cells cells(static_cast<int>(std::min<int64_t>(mostBins, pixels.size.area() + 1)));
  std::map<PackedRgba, uint32_t> plain;
  for (int y = 0; y < height; y++) {
    context.checkCancelled();
    histogram.hasClear = histogram.hasClear || hasClearPixel(pixels, y);
    if (y % rowStep != 0) continue;
    for (int x = 0; x < width;) {
      const PackedRgba colour = pixels.at(x, y);
      const int start = x++;
      while (x < width && pixels.at(x, y) == colour) x++;
      if (alphaOf(colour) == 0) continue;
      if (x - start >= kPlainRun && (plain.size() < kMostPlainColours || plain.contains(colour))) {
        plain[colour] += x - start;
      } else {
        cells.add(colour, x - start);
      }
    }
  }
  cells.appendTo(histogram.bins);
  for (const auto& [colour, count] : plain)
    histogram.bins.push_back({pointOf(colour), static_cast<float>(count), colour});
  return histogram;
}

}  // namespace pixmill::palette
