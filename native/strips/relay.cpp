#include "strips/relay.h"

#include <cstring>
#include <utility>
#include <vector>

#include "core/thread_pool.h"

namespace pixmill {
namespace {

/// Large enough to be worth waking a thread for, and small enough to stay in cache.
constexpr size_t kBatchBytes = size_t{512} << 10;

/// Copies of some strips.
class StripBatch {
 public:
  explicit StripBatch(const StripSource& source) {
    for (int plane = 0; plane < source.layout().planes(); plane++) {
      rowBytes_[plane] = source.layout().rowBytes(source.gridOf(plane).size.width);
    }
  }

  /// False when there is no room for it.
  bool add(Strip strip) {
    size_t bytes = 0;
    for (int plane = 0; plane < kMostPlanes; plane++) bytes += rowBytes_[plane] * strip[plane].count;
    if (used_ + bytes > kBatchBytes * 2) return false;
    if (samples_.size() == 0) samples_ = Buffer(kBatchBytes * 2);
    for (int plane = 0; plane < kMostPlanes && rowBytes_[plane] > 0; plane++) {
      const PlaneRows from = strip[plane];
      strip[plane] = {samples_.data() + used_, rowBytes_[plane], from.first, from.count};
      for (int y = from.first; y < from.end(); y++, used_ += rowBytes_[plane]) {
        std::memcpy(samples_.data() + used_, from.row(y), rowBytes_[plane]);
      }
    }
    strips_.push_back(strip);
    return true;
  }

  bool isEmpty() const { return strips_.empty(); }
  bool isFull() const { return used_ >= kBatchBytes; }

  void drainInto(const std::function<void(const Strip&)>& use) {
    for (const Strip& strip : strips_) use(strip);
    strips_.clear();
    used_ = 0;
  }

 private:
  std::array<size_t, kMostPlanes> rowBytes_{};
  std::vector<Strip> strips_;
  Buffer samples_;
  size_t used_ = 0;
};

}  // namespace

void relay(StripSource& source, int height, const std::function<void(const Strip&)>& use) {
  const double yStep = source.gridOf(0).yStep;
  bool hasMore = true;
  const auto next = [&] {
    const Strip* strip = source.next();
    hasMore = strip != nullptr && (*strip)[0].end() * yStep < height;
    return strip;
  };
  StripBatch filling(source);
  StripBatch ready(source);
  while (hasMore) {
    // A strip that is not copied must be used before the source goes on.
    const Strip* uncopied = nullptr;
    const auto fill = [&] {
      while (hasMore && uncopied == nullptr && !filling.isFull()) {
        if (const Strip* strip = next(); strip != nullptr && !filling.add(*strip)) uncopied = strip;
      }
    };
    if (availableThreads() == 1) {
      uncopied = next();
    } else {
      parallelFor(ready.isEmpty() ? 1 : 2, [&](int task) { task == 0 ? fill() : ready.drainInto(use); });
      std::swap(filling, ready);
    }
    if (uncopied == nullptr) continue;
    ready.drainInto(use);
    use(*uncopied);
  }
  ready.drainInto(use);
}

}  // namespace pixmill
