#pragma once

#include <cstddef>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>

namespace pixmill {

/// What the jobs of one batch prepare once and share, such as an overlay. It ends with the batch, so nothing in it
/// can be stale in the next one. The least recently used entries go when it is full.
class BatchCache {
 public:
  /// Gives the entry for `key`, calling `make` at most once however many jobs ask. One key means one `Type`.
  template <typename Type>
  std::shared_ptr<const Type> get(const std::string& key, size_t bytes,
                                  const std::function<std::shared_ptr<const Type>()>& make) {
    const auto entry = entryFor(key, bytes);
    const std::lock_guard lock(entry->making);
    if (!entry->value) entry->value = make();
    return std::static_pointer_cast<const Type>(entry->value);
  }

  void clear();

 private:
  struct Entry {
    std::string key;
    size_t bytes = 0;
    std::mutex making;
    std::shared_ptr<const void> value;
  };

  std::shared_ptr<Entry> entryFor(const std::string& key, size_t bytes);

  std::mutex mutex_;
  std::list<std::shared_ptr<Entry>> entries_;
  size_t bytes_ = 0;
};

}  // namespace pixmill
