#include "formats/palette/ditherer.h"

#include <cstdlib>
#include <vector>

namespace pixmill::palette {
namespace {

/// The share of the error that is passed on in an even gradient, and in strong detail.
constexpr double kSmoothShare = 0.85;
constexpr double kDetailShare = 0.12;

/// In 16ths of a coordinate.
using Error = std::array<int32_t, 4>;

class Ditherer {
 public:
  Ditherer(const RgbaView& pixels, const ColourMap& map, const Dithering& dithering)
      : pixels_(pixels),
        map_(map),
        beneath_(dithering.beneath),
        errors_(pixels.size.width + 2),
        nextErrors_(errors_.size()),
        slack_(static_cast<int>((dithering.paletteError * 0.3 + 0.6) * kSquaredLevel * dithering.strength)),
        keepSlack_(static_cast<int>((dithering.paletteError + 0.6) * kSquaredLevel)),
        mostError_(static_cast<int>(std::sqrt(dithering.paletteError * kSquaredLevel) * 2) + 16) {
    const double halving = 0.8 * std::sqrt(dithering.paletteError) + 1.5;
    for (size_t detail = 0; detail < shares_.size(); detail++) {
      const double ratio = static_cast<double>(detail) / halving;
      shares_[detail] =
          static_cast<int>(256 * dithering.strength * (std::lerp(kDetailShare, kSmoothShare, 1 / (1 + ratio * ratio))));
    }
  }

  /// Rows go to and fro, which leaves no slanted pattern.
  void ditherRow(int y, uint8_t* indices) {
    const int width = pixels_.size.width;
    const int step = y % 2 == 0 ? 1 : -1;
    std::swap(errors_, nextErrors_);
    std::ranges::fill(nextErrors_, Error{});
    Error carried{};
    int before = 0;
    for (int x = step > 0 ? 0 : width - 1; x >= 0 && x < width; x += step) {
      const PackedRgba colour = visiblePart(pixels_.at(x, y));
      if (const int own = map_.indexOf(colour); own >= 0) {
        indices[x] = static_cast<uint8_t>(before = own);
        carried = {};
        continue;
      }
      ColourPoint wanted = pointOf(colour);
      for (int axis = 0; axis < 4; axis++) {
        const int error = std::clamp((carried[axis] + errors_[x + 1][axis] + 8) >> 4, -mostError_, mostError_);
        wanted[axis] = static_cast<int16_t>(std::clamp<int>(wanted[axis] + error, -kCorner[axis], kCorner[axis]));
      }
      const auto [index, shown] = choose(x, y, wanted, alphaOf(colour) == 255, before);
      indices[x] = static_cast<uint8_t>(before = index);

      const int share = shares_[detailAt(x, y)];
      for (int axis = 0; axis < 4; axis++) {
        const int error = (wanted[axis] - shown[axis]) * share / 256;
        carried[axis] = error * 7;
        nextErrors_[x + 1 - step][axis] += error * 3;
        nextErrors_[x + 1][axis] += error * 5;
        nextErrors_[x + 1 + step][axis] += error;
      }
    }
  }

 private:
  struct Choice {
    int index;
    ColourPoint shown;
  };

  /// The index before, and what is beneath, win when they are nearly as good: both make the file smaller.
  Choice choose(int x, int y, const ColourPoint& wanted, bool isSolid, int before) const {
    int index = map_.nearest(wanted, isSolid);
    const int least = squaredDistance(wanted, map_.point(index));
    if (beneath_.data != nullptr && beneath_.at(x, y) != 0) {
      const ColourPoint kept = pointOf(beneath_.at(x, y));
      if (squaredDistance(wanted, kept) <= least + (before == 0 ? keepSlack_ : -keepSlack_)) return {0, kept};
    }
    const ColourPoint& repeated = map_.point(before);
    if (squaredDistance(wanted, repeated) <= least + slack_ && (!isSolid || isOpaque(repeated))) index = before;
    return {index, map_.point(index)};
  }

  /// How far green is from the mean of its neighbours, across and down. It is 0 in an even gradient.
  int detailAt(int x, int y) const {
    const int own = pixels_.row(y)[x * 4 + 1];
    const auto offsetTo = [&](int otherX, int otherY) {
      const uint8_t* other = pixels_.row(std::clamp(otherY, 0, pixels_.size.height - 1)) +
                             std::clamp(otherX, 0, pixels_.size.width - 1) * 4;
      return other[3] == 0 ? 0 : other[1] - own;
    };
    return std::min(
        255, std::abs(offsetTo(x - 1, y) + offsetTo(x + 1, y)) + std::abs(offsetTo(x, y - 1) + offsetTo(x, y + 1)));
  }

  RgbaView pixels_;
  const ColourMap& map_;
  RgbaView beneath_;
  /// With a spare place at each end.
  std::vector<Error> errors_;
  std::vector<Error> nextErrors_;
  int slack_;
  int keepSlack_;
  /// Error that no entry can make up for would otherwise pile up, and burst out as a stray colour.
  int mostError_;
  /// By detail: how much of the error is passed on, in 256ths.
  std::array<int, 256> shares_{};
};

}  // namespace

Plane indicesOf(const RgbaView& pixels, const ColourMap& map, const Dithering& dithering, Context& context) {
  Plane indices(pixels.size);
  Ditherer ditherer(pixels, map, dithering);
  for (int y = 0; y < pixels.size.height; y++) {
    context.checkCancelled();
    ditherer.ditherRow(y, indices.row(y));
  }
  return indices;
}

}  // namespace pixmill::palette
