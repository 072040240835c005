#pragma once

#include <cstdint>
#include <mutex>
#include <string>
#include <vector>

namespace pixmill {

/// Listed in core/content_kind.h.
enum class ContentKind : uint8_t;

/// Something that a file holds beyond the plain pixels of one picture, and that an output can therefore lose.
struct Content {
  ContentKind kind;
  /// Which one, where a file can hold several of a kind: a chunk's name, an icon's size.
  std::string detail;

  bool operator==(const Content&) const = default;
};

using Contents = std::vector<Content>;

/// Collects what is lost. Repeats are dropped. Safe on any thread.
class Ledger {
 public:
  void add(ContentKind kind, std::string detail = {});
  void clear();
  Contents entries() const;

 private:
  mutable std::mutex mutex_;
  Contents entries_;
};

}  // namespace pixmill
