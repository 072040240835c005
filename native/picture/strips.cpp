#include "picture/strips.h"

#include <condition_variable>
#include <cstring>
#include <future>
#include <mutex>
#include <optional>
#include <utility>

#include "core/error.h"

namespace pixmill {
namespace {

constexpr uint64_t kMostBytesAtOnce = uint64_t{32} << 20;

struct LazyRows {
  std::function<void(uint8_t* row)> read;
  int next = 0;
};

int generateRows(VipsRegion* region, void* /*sequence*/, void* state, void* /*unused*/, gboolean* /*stop*/) {
  auto& rows = *static_cast<LazyRows*>(state);
  try {
    const VipsRect& area = region->valid;
    if (area.top != std::exchange(rows.next, -1)) throw Error(ErrorCode::Internal, "rows were read out of order");
    for (int y = area.top; y < area.top + area.height; y++) rows.read(VIPS_REGION_ADDR(region, 0, y));
    rows.next = area.top + area.height;
    return 0;
  } catch (...) {
    vips_error(nullptr, "%s", currentError().what());
    return -1;
  }
}

VImage readLazily(const RowFormat& rows, std::function<void(uint8_t* row)> readRow) {
  constexpr int kStripRows = 16;
  startLibvips();
  auto owned = std::make_unique<LazyRows>(LazyRows{std::move(readRow)});
  LazyRows* lazy = owned.get();
  const VImage picture(vips_image_new());
  VipsImage* image = picture.get_image();
  attach(image, std::move(owned));
  vips_image_init_fields(image, rows.size.width, rows.size.height, rows.bands, rows.format, VIPS_CODING_NONE,
                         interpretationOf(rows.bands, rows.format, rows.cmyk), 1, 1);
  if (vips_image_pipelinev(image, VIPS_DEMAND_STYLE_THINSTRIP, nullptr) != 0 ||
      vips_image_generate(image, nullptr, generateRows, nullptr, lazy, nullptr) != 0) {
    throw vips::VError();
  }
  VImage sequential = picture.sequential(VImage::option()->set("tile_height", kStripRows)).copy();
  sequential.set(VIPS_META_SEQUENTIAL, 1);
  return sequential;
}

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
  vips_error(nullptr, "%s", "out of memory");
  return -1;
}

}  // namespace

VImage pictureOfRows(const RowFormat& rows, std::function<void(uint8_t* row)> readRow) {
  const size_t length = vips_format_sizeof_unsafe(rows.format) * rows.size.width * rows.bands;
  if (length * rows.size.height > kMostBytesAtOnce) return readLazily(rows, std::move(readRow));
  Buffer samples(length * rows.size.height);
  for (size_t at = 0; at < samples.size(); at += length) readRow(samples.data() + at);
  return pictureFrom(SharedBytes(std::move(samples)), rows.size, rows.bands, rows.format, rows.cmyk);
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

void forEachRow(const VImage& picture, Context& context, const std::function<void(const uint8_t* row)>& use) {
  constexpr size_t kStripBytes = size_t{2} << 20;
  const size_t rowBytes = VIPS_IMAGE_SIZEOF_LINE(picture.get_image());
  forEachStrip(picture, static_cast<int>(kStripBytes / rowBytes) + 1, context, [&](const Buffer& strip) {
    for (size_t offset = 0; offset < strip.size(); offset += rowBytes) use(strip.data() + offset);
  });
}

}  // namespace pixmill
