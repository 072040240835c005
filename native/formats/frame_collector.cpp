#include "formats/frame_collector.h"

#include <algorithm>
#include <cstring>

#include "core/error.h"
#include "formats/rgba_view.h"

namespace pixmill {

void FrameCollector::skipTo(int frame) {
  firstKept_ = frame;
  while (!finished_.empty() && current_ - std::ssize(finished_) < frame) finished_.pop_front();
}

std::optional<Frame> FrameCollector::take() {
  if (finished_.empty()) return std::nullopt;
  Frame frame = std::move(finished_.front());
  finished_.pop_front();
  return frame;
}

void FrameCollector::beginFrame(const FrameLayout& layout) {
  given_ = kept_ = layout;
  kept_.hasAlpha = layout.hasAlpha && keepAlpha_;
}

void FrameCollector::row(int y, ByteSpan pixels) {
  checkRow(given_, y, pixels);
  if (current_ < firstKept_) return;
  // Only now, so that a file with no pixels behind its header costs nothing.
  if (samples_.size() == 0) {
    samples_ = Buffer(kept_.rowBytes() * kept_.size.height);
    isFilled_.assign(kept_.size.height, false);
  }
  isFilled_[y] = true;
  uint8_t* to = samples_.data() + kept_.rowBytes() * y;
  if (kept_.hasAlpha == given_.hasAlpha) {
    std::memcpy(to, pixels.data(), kept_.rowBytes());
    return;
  }
  if (given_.depth == 8 && given_.model == ColourModel::Rgb)
    return copyPixels(pixels.data(), kept_.size.width, false, to);
  const size_t sampleBytes = given_.depth / 8;
  const size_t colourBytes = kept_.channels() * sampleBytes;
  const uint8_t* from = pixels.data();
  for (int x = 0; x < kept_.size.width; x++, from += sampleBytes) {
    for (size_t i = 0; i < colourBytes; i++) *to++ = *from++;
  }
}

void FrameCollector::endFrame() {
  if (current_++ < firstKept_) return;
  // Buffers are reused, so a row that never came would show another picture's pixels.
  if (samples_.size() == 0 || std::find(isFilled_.begin(), isFilled_.end(), false) != isFilled_.end()) {
    throw corruptError("a frame lacks rows");
  }
  finished_.push_back({kept_, SharedBytes(std::move(samples_))});
}

}  // namespace pixmill
