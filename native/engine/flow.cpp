#include "engine/flow.h"

#include "picture/strips.h"

namespace pixmill {

void Trail::add(std::string name, bool isLibvips) { stages_.push_back({std::move(name), isLibvips}); }

void Trail::addDecode(std::string_view format, bool isLibvips) {
  decodedFormat_ = format;
  add("decode " + std::string(format), isLibvips);
}

Value Trail::describe(std::string_view format) const {
  Value::Array names;
  std::string borrowed;
  for (const auto& [name, isLibvips] : stages_) {
    names.emplace_back(isLibvips ? name + " (libvips)" : name);
    if (isLibvips) borrowed += (borrowed.empty() ? "" : ", ") + name;
  }
  Value described;
  described.set("stages", std::move(names));
  described.set("pipeline", borrowed.empty() ? std::string(decodedFormat_) + "-to-" + std::string(format) : "libvips");
  if (!borrowed.empty()) described.set("whyNotTuned", "libvips did these stages: " + borrowed);
  return described;
}

void Flow::advance(Strips next, std::string name) {
  strips = std::move(next);
  trail.add(std::move(name), isLibvips(*strips));
}

}  // namespace pixmill
