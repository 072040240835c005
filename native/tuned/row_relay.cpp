#include "tuned/row_relay.h"

#include <utility>
#include <vector>

#include "core/thread_pool.h"

namespace pixmill::tuned {
namespace {

/// Large enough to be worth waking a thread for, and small enough to stay in cache.
constexpr size_t kBatchBytes = size_t{512} << 10;

class RowBatch {
 public:
  bool isEmpty() const { return rows_.empty(); }
  bool isFull() const { return samples_.size() >= kBatchBytes; }

  void add(int plane, int y, ByteSpan row) {
    if (samples_.data() == nullptr) {
      samples_ = Buffer(kBatchBytes * 2);
      samples_.resize(0);
    }
    rows_.push_back({plane, y, row.size()});
    samples_.append(row);
  }

  void drainInto(const RowHandler& use) {
    if (isEmpty()) return;
    const uint8_t* next = samples_.data();
    for (const auto& [plane, y, length] : rows_) use(plane, y, {std::exchange(next, next + length), length});
    rows_.clear();
    samples_.resize(0);
  }

 private:
  struct Row {
    int plane;
    int y;
    size_t length;
  };

  std::vector<Row> rows_;
  Buffer samples_;
};

}  // namespace

void relayRows(const std::function<bool(const RowHandler&)>& decodeSome, const RowHandler& use) {
  RowBatch filling;
  RowBatch ready;
  const RowHandler keep = [&](int plane, int y, ByteSpan row) { filling.add(plane, y, row); };
  bool hasMore = true;
  const auto fill = [&] {
    while (hasMore && !filling.isFull()) hasMore = decodeSome(keep);
  };
  while (hasMore) {
    if (availableThreads() == 1) {
      ready.drainInto(use);
      hasMore = decodeSome(use);
      continue;
    }
    parallelFor(ready.isEmpty() ? 1 : 2, [&](int task) { task == 0 ? fill() : ready.drainInto(use); });
    std::swap(filling, ready);
  }
  ready.drainInto(use);
}

}  // namespace pixmill::tuned
