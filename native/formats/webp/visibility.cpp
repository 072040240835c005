#include "formats/webp/visibility.h"

#include "formats/webp/vp8_segments.h"

namespace pixmill::webp {
namespace {

constexpr size_t kAlpha = 3;

Rect onPicture(const Rect& area, const Plane& plane) {
  return area.intersect({0, 0, plane.size().width, plane.size().height});
}

Rect aroundMacroblock(int column, int row) { return {column * 16 - 1, row * 16 - 1, 18, 18}; }

struct Colour {
  std::array<int, 3> sums{};
  int count = 0;

  uint8_t mean(int plane) const { return static_cast<uint8_t>((sums[plane] + count / 2) / count); }
};

Colour visibleIn(std::span<const Plane> planes, const Rect& wanted) {
  const Rect area = onPicture(wanted, planes[0]);
  Colour colour;
  for (int y = area.y; y < area.y + area.height; y++) {
    for (int x = area.x; x < area.x + area.width; x++) {
      const int weight = planes[kAlpha].row(y)[x];
      colour.count += weight;
      colour.sums[0] += weight * planes[0].row(y)[x];
      colour.sums[1] += weight * planes[1].row(y / 2)[x / 2];
      colour.sums[2] += weight * planes[2].row(y / 2)[x / 2];
    }
  }
  return colour;
}

}  // namespace

std::vector<Visibility> visibilityOf(std::span<const Plane> planes) {
  const Size count = macroblocksIn(planes[0].size());
  if (planes.size() <= kAlpha) return std::vector(count.area(), Visibility::Whole);
  const Plane& alpha = planes[kAlpha];
  std::vector<Visibility> result;
  // By column of pixels, over the rows in and around a row of macroblocks.
  std::vector<std::array<uint8_t, 16>> leasts(count.width + 1);
  std::vector<std::array<uint8_t, 16>> mosts(count.width + 1);
  for (int row = 0; row < count.height; row++) {
    const Rect band = onPicture(aroundMacroblock(0, row), alpha);
    for (int column = 0; column < count.width; column++) {
      std::array<uint8_t, 16> least;
      std::array<uint8_t, 16> most{};
      least.fill(255);
      for (int y = band.y; y < band.y + band.height; y++) {
        const uint8_t* const samples = alpha.row(y) + column * 16;
        for (int i = 0; i < 16; i++) least[i] = std::min(least[i], samples[i]);
        for (int i = 0; i < 16; i++) most[i] = std::max(most[i], samples[i]);
      }
      leasts[column] = least;
      mosts[column] = most;
    }
    for (int column = 0; column < count.width; column++) {
      const Rect area = onPicture(aroundMacroblock(column, row), alpha);
      bool anyShows = false;
      bool allShow = true;
      for (int x = area.x; x < area.x + area.width; x++) {
        anyShows |= mosts[x / 16][x % 16] != 0;
        allShow &= leasts[x / 16][x % 16] != 0;
      }
      result.push_back(allShow ? Visibility::Whole : anyShows ? Visibility::Partial : Visibility::Hidden);
    }
  }
  return result;
}

void smoothHidden(std::span<const Plane> planes, int column, int row, std::array<uint8_t, 384>& samples) {
  const Plane& alpha = planes[kAlpha];
  const auto isHidden = [&](int x, int y) {
    return alpha.row(
               std::min(row * 16 + y, alpha.size().height - 1))[std::min(column * 16 + x, alpha.size().width - 1)] == 0;
  };
  Colour around;
  for (int block = 0; block < 4; block++) {
    const int left = block % 2 * 8;
    const int top = block / 2 * 8;
    Colour fill = visibleIn(planes, {column * 16 + left, row * 16 + top, 8, 8});
    if (fill.count == 0 && around.count == 0) around = visibleIn(planes, aroundMacroblock(column, row));
    if (fill.count == 0) fill = around;
    const std::array means{fill.mean(0), fill.mean(1), fill.mean(2)};
    for (int y = top; y < top + 8; y += 2) {
      for (int x = left; x < left + 8; x += 2) {
        int hidden = 0;
        for (int i = 0; i < 4; i++) {
          if (!isHidden(x + i % 2, y + i / 2)) continue;
          samples[(y + i / 2) * 16 + x + i % 2] = means[0];
          hidden++;
        }
        for (int c = 0; c < 2 && hidden == 4; c++) samples[256 + c * 64 + y / 2 * 8 + x / 2] = means[1 + c];
      }
    }
  }
}

}  // namespace pixmill::webp
