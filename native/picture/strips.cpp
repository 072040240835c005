#include "picture/strips.h"

#include <condition_variable>
#include <cstring>
#include <future>
#include <mutex>
#include <optional>
#include <utility>

#include "core/error.h"
#include "core/thread_pool.h"
#include "picture/generated.h"
#include "picture/samples.h"
#include "strips/convert.h"

namespace pixmill {
namespace {

constexpr uint64_t kMostBytesAtOnce = uint64_t{32} << 20;

VipsBandFormat bandFormatOf(const PixelLayout& layout) {
  return layout.depth == 8 ? VIPS_FORMAT_UCHAR : layout.depth == 16 ? VIPS_FORMAT_USHORT : VIPS_FORMAT_FLOAT;
}

void copyRows(StripCursor& source, int count, uint8_t* to, size_t stride) {
  const size_t length = source.info().layout.rowBytes(source.info().size.width);
  while (count > 0) {
    const PlaneRows& rows = source.take(count)[0];
    for (int y = rows.first; y < rows.end(); y++, to += stride) std::memcpy(to, rows.row(y), length);
    count -= rows.count;
  }
}

struct LazyRows {
  StripCursor source;
  int next = 0;
};

int generateRows(VipsRegion* region, void* /*sequence*/, void* state, void* /*unused*/, gboolean* /*stop*/) {
  auto& rows = *static_cast<LazyRows*>(state);
  try {
    const VipsRect& area = region->valid;
    if (area.top != std::exchange(rows.next, -1)) throw Error(ErrorCode::Internal, "rows were read out of order");
    copyRows(rows.source, area.height, VIPS_REGION_ADDR(region, 0, area.top), VIPS_REGION_LSKIP(region));
    rows.next = area.top + area.height;
    return 0;
  } catch (...) {
    vips_error(nullptr, "%s", currentError().what());
    return -1;
  }
}

VImage readLazily(Strips source) {
  const auto [size, layout, profile] = source->info();
  constexpr int kStripRows = 16;
  startLibvips();
  auto owned = std::make_unique<LazyRows>(LazyRows{StripCursor(std::move(source))});
  LazyRows* lazy = owned.get();
  const VImage picture(vips_image_new());
  VipsImage* image = picture.get_image();
  attach(image, std::move(owned));
  vips_image_init_fields(image, size.width, size.height, layout.channels(), bandFormatOf(layout), VIPS_CODING_NONE,
                         interpretationOf(layout.channels(), bandFormatOf(layout), layout.model == ColourModel::Cmyk),
                         1, 1);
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

/// Has libvips compute a picture on another thread, one strip ahead of its reader.
class Computation {
 public:
  Computation(const VImage& picture, int rows, Context& context)
      : context_(context), computed_(supervised(picture, context)), collector_{.rows = rows} {
    status_ = std::async(std::launch::async, [this] {
      const int result = vips_sink_disc(computed_.get_image(), collectRows, &collector_);
      collector_.handover.close();
      return result;
    });
  }
  Computation(const Computation&) = delete;
  Computation& operator=(const Computation&) = delete;
  ~Computation() { collector_.handover.close(); }

  /// Empty after the last.
  std::optional<Buffer> next() {
    std::optional<Buffer> strip = collector_.handover.take();
    if (!strip && status_.valid() && status_.get() != 0) throw vips::VError();
    context_.checkCancelled();
    return strip;
  }

 private:
  Context& context_;
  VImage computed_;
  Collector collector_;
  std::future<int> status_;
};

RasterInfo infoOf(const VImage& picture) {
  const auto depth = static_cast<int>(8 * VIPS_IMAGE_SIZEOF_ELEMENT(picture.get_image()));
  return {sizeOf(picture), {modelOf(picture), hasAlpha(picture), depth}, blobOf(picture, VIPS_META_ICC_NAME)};
}

class LibvipsStrips final : public StripSource {
 public:
  LibvipsStrips(const VImage& picture, Context& context)
      : StripSource(infoOf(picture)), picture_(picture), ownProfile_(info().profile), context_(context) {}

  VImage picture() const {
    const bool hasChanged = info().profile.data() != ownProfile_.data();
    return hasChanged ? withBlob(picture_, VIPS_META_ICC_NAME, info().profile.span()) : picture_;
  }

  const Strip* next() override {
    const int top = strip_[0].end();
    const int left = info().size.height - top;
    if (left == 0) return nullptr;
    const size_t length = VIPS_IMAGE_SIZEOF_LINE(picture_.get_image());
    if (isDirect(picture_)) {
      const int rows = std::min(left, kDirectBandHeight * availableThreads());
      samples_.resize(length * rows);
      generateDirectly(picture_, top, rows, samples_.data(), context_);
    } else if (isInMemory(picture_) || length * info().size.height <= kMostBytesAtOnce) {
      // A small picture is not worth the thread that strips take.
      picture_ = inMemory(picture_, context_);
      strip_[0] = {static_cast<const uint8_t*>(picture_.data()), length, 0, left};
      return &strip_;
    } else {
      constexpr size_t kStripBytes = size_t{2} << 20;
      if (!computation_) computation_.emplace(picture_, static_cast<int>(kStripBytes / length) + 1, context_);
      std::optional<Buffer> computed = computation_->next();
      if (!computed) return nullptr;
      samples_ = std::move(*computed);
    }
    strip_[0] = {samples_.data(), length, top, static_cast<int>(samples_.size() / length)};
    return &strip_;
  }

 private:
  VImage picture_;
  SharedBytes ownProfile_;
  Context& context_;
  std::optional<Computation> computation_;
  Buffer samples_;
  Strip strip_;
};

}  // namespace

Strips stripsOf(const VImage& picture, Context& context) { return std::make_unique<LibvipsStrips>(picture, context); }

bool isLibvips(const StripSource& source) { return dynamic_cast<const LibvipsStrips*>(&source) != nullptr; }

VImage pictureOf(Strips source) {
  if (const auto* wrapper = dynamic_cast<const LibvipsStrips*>(source.get())) return wrapper->picture();
  const bool isHeld = source->raster() != nullptr;
  source = interleaved(std::move(source));
  const auto [size, layout, profile] = source->info();
  const size_t length = layout.rowBytes(size.width);
  SharedBytes samples = source->packedSamples();
  if (samples.empty() && !isHeld && length * size.height > kMostBytesAtOnce) {
    return withBlob(readLazily(std::move(source)), VIPS_META_ICC_NAME, profile.span());
  }
  if (samples.empty()) {
    Buffer rows(length * size.height);
    StripCursor cursor(std::move(source));
    copyRows(cursor, size.height, rows.data(), length);
    samples = SharedBytes(std::move(rows));
  }
  const VImage picture =
      pictureFrom(samples, size, layout.channels(), bandFormatOf(layout), layout.model == ColourModel::Cmyk);
  // On the picture itself, since a copy would no longer count as being in memory.
  if (!profile.empty())
    vips_image_set_blob_copy(picture.get_image(), VIPS_META_ICC_NAME, profile.data(), profile.size());
  return picture;
}

void forEachStrip(const VImage& picture, int rows, Context& context, const std::function<void(Buffer)>& use) {
  Computation computation(picture, rows, context);
  while (auto strip = computation.next()) use(std::move(*strip));
}

}  // namespace pixmill
