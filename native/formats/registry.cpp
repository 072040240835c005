#include "formats/registry.h"

#include <algorithm>

namespace pixmill {
namespace {

constexpr size_t kSniffedBytes = 4096;

std::vector<std::unique_ptr<const Format>>& registered() {
  static std::vector<std::unique_ptr<const Format>> formats;
  return formats;
}

std::string_view nameOfFormat(const std::unique_ptr<const Format>& format) { return format->info().name; }

}  // namespace

const std::vector<std::unique_ptr<const Format>>& allFormats() { return registered(); }

const Format* formatNamed(std::string_view name) {
  const auto found = std::ranges::find(registered(), name, nameOfFormat);
  return found == registered().end() ? nullptr : found->get();
}

const Format* sniffFormat(ByteSpan head) {
  head = head.first(std::min(head.size(), kSniffedBytes));
  const Format* likely = nullptr;
  for (const auto& format : registered()) {
    const Match match = format->sniff(head);
    if (match == Match::Yes) return format.get();
    if (match == Match::Maybe && likely == nullptr) likely = format.get();
  }
  return likely;
}

void addFormat(std::unique_ptr<const Format> format) {
  const auto place = std::ranges::upper_bound(registered(), format->info().name, {}, nameOfFormat);
  registered().insert(place, std::move(format));
}

}  // namespace pixmill
