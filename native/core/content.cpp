#include "core/content.h"

#include <algorithm>

namespace pixmill {

void Ledger::add(ContentKind kind, std::string detail) {
  Content content{kind, std::move(detail)};
  const std::lock_guard lock(mutex_);
  if (std::ranges::find(entries_, content) == entries_.end()) entries_.push_back(std::move(content));
}

void Ledger::clear() {
  const std::lock_guard lock(mutex_);
  entries_.clear();
}

Contents Ledger::entries() const {
  const std::lock_guard lock(mutex_);
  return entries_;
}

}  // namespace pixmill
