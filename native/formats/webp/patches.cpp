#include "formats/webp/patches.h"

#include <cstdlib>

#include "formats/animation/changes.h"
#include "formats/rgba_view.h"

namespace pixmill::webp {
namespace {

/// A lossy frame changes in whole cells, so that its mask is cheap and its edges are those of VP8's blocks.
constexpr int kLossyCell = 8;

Plane copyOf(const RgbaView& pixels) {
  Plane copy(pixels.size, 4);
  for (int y = 0; y < pixels.size.height; y++) std::memcpy(copy.row(y), pixels.row(y), size_t{4} * pixels.size.width);
  return copy;
}

bool differs(PackedRgba a, PackedRgba b, int tolerance) {
  if (a == b) return false;
  if (tolerance == 0 || alphaOf(a) != alphaOf(b)) return true;
  int most = 0;
  for (int shift = 0; shift < 24; shift += 8) {
    most = std::max(most, std::abs(static_cast<int>(a >> shift & 255) - static_cast<int>(b >> shift & 255)));
  }
  return most * alphaOf(a) > tolerance * 255;
}

template <typename Test>
bool anyIn(const Rect& area, const Test& test) {
  for (int y = area.y; y < area.y + area.height; y++) {
    for (int x = area.x; x < area.x + area.width; x++) {
      if (test(x, y)) return true;
    }
  }
  return false;
}

/// Takes off the rows and columns at its edges in which no pixel passes the test.
template <typename Test>
Rect trimmed(Rect area, const Test& test) {
  while (!area.empty() && !anyIn({area.x, area.y + area.height - 1, area.width, 1}, test)) area.height--;
  if (area.empty()) return {};
  for (; !anyIn({area.x, area.y, area.width, 1}, test); area.y++) area.height--;
  for (; !anyIn({area.x, area.y, 1, area.height}, test); area.x++) area.width--;
  while (!anyIn({area.x + area.width - 1, area.y, 1, area.height}, test)) area.width--;
  return area;
}

}  // namespace

PatchMaker::PatchMaker(const EncodeOptions& options)
    : isLossless_(options.lossless), tolerance_(isLossless_ ? 0 : std::min(6, (104 - options.quality) / 6)) {}

Patch PatchMaker::patchFor(const Plane& frame) {
  const RgbaView now = RgbaView::of(frame);
  if (coded_.size().empty()) {
    coded_ = copyOf(now);
    return {{0, 0, now.size.width, now.size.height}, false, copyOf(now)};
  }
  const RgbaView before = RgbaView::of(coded_);
  const auto hasChanged = [&](int x, int y) { return differs(before.at(x, y), now.at(x, y), tolerance_); };
  Rect area = trimmed(changedArea({before.data, before.stride}, {now.data, now.stride}, now.size, 4), hasChanged);
  if (area.empty()) return {};
  area = enclosing(area, {area.x / 2 * 2, area.y / 2 * 2, 1, 1});

  const int cell = isLossless_ ? 1 : kLossyCell;
  const auto forEachCell = [&](const auto& use) {
    for (int y = area.y; y < area.y + area.height; y += cell) {
      for (int x = area.x; x < area.x + area.width; x += cell) use(area.intersect({x, y, cell, cell}));
    }
  };
  // Blending cannot make a pixel clearer, or give a clear one a colour.
  const auto defiesBlending = [&](int x, int y) {
    return alphaOf(now.at(x, y)) != 255 && (isLossless_ || alphaOf(before.at(x, y)) != 0);
  };
  std::vector<bool> isChanged;
  int64_t kept = 0;
  bool canBlend = true;
  forEachCell([&](const Rect& part) {
    isChanged.push_back(canBlend && anyIn(part, hasChanged));
    kept += isChanged.back() ? 0 : part.size().area();
    canBlend = canBlend && !(isChanged.back() && anyIn(part, defiesBlending));
  });

  // A mask has a cost of its own.
  Patch patch{area, canBlend && kept * 4 >= area.size().area(), copyOf(now.cropped(area))};
  const auto note = [&](const Rect& part) {
    for (int y = part.y; y < part.y + part.height; y++) {
      std::memcpy(coded_.row(y) + part.x * 4, now.row(y) + part.x * 4, size_t{4} * part.width);
    }
  };
  if (!patch.blends) {
    note(area);
    return patch;
  }
  auto changed = isChanged.begin();
  forEachCell([&](const Rect& part) {
    if (*changed++) return note(part);
    for (int y = part.y; y < part.y + part.height; y++) {
      std::memset(patch.pixels.row(y - area.y) + (part.x - area.x) * 4, 0, size_t{4} * part.width);
    }
  });
  return patch;
}

}  // namespace pixmill::webp
