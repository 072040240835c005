#include "core/batch_cache.h"

#include <algorithm>

namespace pixmill {
namespace {

constexpr size_t kMostBytes = size_t{192} << 20;
constexpr size_t kMostEntries = 96;

}  // namespace

std::shared_ptr<BatchCache::Entry> BatchCache::entryFor(const std::string& key, size_t bytes) {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find_if(entries_, [&](const auto& entry) { return entry->key == key; });
  if (found != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, found);
    return entries_.front();
  }
  while (!entries_.empty() && (bytes_ + bytes > kMostBytes || entries_.size() >= kMostEntries)) {
    bytes_ -= entries_.back()->bytes;
    entries_.pop_back();
  }
  const auto& entry = entries_.emplace_front(std::make_shared<Entry>());
  entry->key = key;
  entry->bytes = bytes;
  bytes_ += bytes;
  return entry;
}

void BatchCache::clear() {
  const std::lock_guard lock(mutex_);
  entries_.clear();
  bytes_ = 0;
}

}  // namespace pixmill
