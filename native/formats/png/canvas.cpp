#include "formats/png/canvas.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace pixmill::png {
namespace {

template <typename Sample>
void drawPixels(const uint8_t* from, bool hasAlpha, bool blends, int colours, MutableByteSpan row) {
  constexpr uint64_t kFull = std::numeric_limits<Sample>::max();
  const size_t fromBytes = (colours + (hasAlpha ? 1 : 0)) * sizeof(Sample);
  const size_t toBytes = (colours + 1) * sizeof(Sample);
  for (uint8_t* to = row.data(); to < row.data() + row.size(); to += toBytes, from += fromBytes) {
    std::array<Sample, 4> top{kFull, kFull, kFull, kFull};
    std::memcpy(top.data(), from, fromBytes);
    if (blends && top[colours] == 0) continue;
    if (blends && top[colours] < kFull) {
      std::array<Sample, 4> below{};
      std::memcpy(below.data(), to, toBytes);
      const uint64_t topWeight = top[colours] * kFull;
      const uint64_t belowWeight = (kFull - top[colours]) * below[colours];
      const uint64_t total = topWeight + belowWeight;
      for (int c = 0; c < colours; c++) {
        top[c] = static_cast<Sample>((top[c] * topWeight + below[c] * belowWeight + total / 2) / total);
      }
      top[colours] = static_cast<Sample>((total + kFull / 2) / kFull);
    }
    std::memcpy(to, top.data(), toBytes);
  }
}

}  // namespace

Canvas::Canvas(const Description& description)
    : layout_(description.format().decodedLayout(description.header().size)), framesHaveAlpha_(layout_.hasAlpha) {
  layout_.hasAlpha = true;
  samples_ = Buffer::zeroed(layout_.rowBytes() * layout_.size.height);
}

MutableByteSpan Canvas::rowOfFrame(int y) {
  const size_t pixelBytes = layout_.rowBytes() / layout_.size.width;
  const Rect& area = frame_.area;
  return samples_.span().subspan(layout_.rowBytes() * (area.y + y) + pixelBytes * area.x, pixelBytes * area.width);
}

void Canvas::beginFrame(const Frame& frame) {
  for (int y = 0; y < frame_.area.height; y++) {
    const MutableByteSpan row = rowOfFrame(y);
    if (frame_.disposal == Disposal::Clear) std::ranges::fill(row, 0);
    if (frame_.disposal == Disposal::Restore) std::memcpy(row.data(), covered_.data() + row.size() * y, row.size());
  }
  frame_ = frame;
  layout_.delay = frame.delay;
  if (frame.disposal != Disposal::Restore) return;
  covered_.resize(0);
  for (int y = 0; y < frame.area.height; y++) covered_.append(rowOfFrame(y));
}

void Canvas::draw(int y, const uint8_t* pixels) {
  const MutableByteSpan row = rowOfFrame(y);
  if (framesHaveAlpha_ && !frame_.blends) {
    std::memcpy(row.data(), pixels, row.size());
    return;
  }
  const auto drawRow = layout_.depth == 8 ? drawPixels<uint8_t> : drawPixels<uint16_t>;
  drawRow(pixels, framesHaveAlpha_, frame_.blends, layout_.channels() - 1, row);
}

}  // namespace pixmill::png
