#include "formats/png/strips.h"

#include <condition_variable>
#include <cstring>
#include <future>
#include <mutex>
#include <optional>
#include <utility>

namespace pixmill::png {
namespace {

/// Passes strips from libvips's thread to ours, one at a time.
class Handover {
 public:
  /// False once closed.
  bool put(Buffer strip) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !strip_ || isClosed_; });
    if (isClosed_) return false;
    strip_ = std::move(strip);
    changed_.notify_all();
    return true;
  }

  /// Empty once closed and emptied.
  std::optional<Buffer> take() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return strip_ || isClosed_; });
    changed_.notify_all();
    return std::exchange(strip_, std::nullopt);
  }

  void close() {
    const std::lock_guard lock(mutex_);
    isClosed_ = true;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<Buffer> strip_;
  bool isClosed_ = false;
};

struct Collector {
  int rows;
  Handover handover;
  Buffer strip;
};

int collectRows(VipsRegion* region, VipsRect* area, void* state) try {
  auto& [rows, handover, strip] = *static_cast<Collector*>(state);
  const size_t length = VIPS_IMAGE_SIZEOF_LINE(region->im);
  for (int y = area->top; y < area->top + area->height; y++) {
    if (y % rows == 0) strip = Buffer(length * std::min(rows, region->im->Ysize - y));
    const size_t offset = length * (y % rows);
    std::memcpy(strip.data() + offset, VIPS_REGION_ADDR(region, 0, y), length);
    if (offset + length == strip.size() && !handover.put(std::exchange(strip, {}))) return -1;
  }
  return 0;
} catch (const std::bad_alloc&) {
  vips_error("png", "%s", "out of memory");
  return -1;
}

}  // namespace

Pixels pixelsIn(ByteSpan samples, const VImage& picture) {
  const size_t length = VIPS_IMAGE_SIZEOF_LINE(picture.get_image());
  const Size size{picture.width(), static_cast<int>(samples.size() / length)};
  return {samples.data(), length, size, picture.bands(), picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16};
}

void forEachStrip(const VImage& picture, int rows, Context& context, const std::function<void(Buffer)>& use) {
  const VImage computed = supervised(picture, context);
  Collector collector{.rows = rows};
  std::future<int> status = std::async(std::launch::async, [&] {
    const int result = vips_sink_disc(computed.get_image(), collectRows, &collector);
    collector.handover.close();
    return result;
  });
  try {
    while (auto strip = collector.handover.take()) use(std::move(*strip));
  } catch (...) {
    collector.handover.close();
    throw;
  }
  if (status.get() != 0) throw vips::VError();
  context.checkCancelled();
}

}  // namespace pixmill::png
