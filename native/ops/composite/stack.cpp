#include "ops/composite/stack.h"

#include <algorithm>

namespace pixmill::composite {
namespace {

Rect unionOf(const Rect& a, const Rect& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  const int x = std::min(a.x, b.x);
  const int y = std::min(a.y, b.y);
  return {x, y, std::max(a.x + a.width, b.x + b.width) - x, std::max(a.y + a.height, b.y + b.height) - y};
}

bool erases(const Entry& entry) {
  return entry.blender->traits().erases || std::ranges::any_of(entry.clipped, erases) ||
         (entry.passesThrough && std::ranges::any_of(entry.children, erases));
}

/// Whether a group passes through, and something in it would look different if it did not.
bool blendsWithBackdrop(const Value& group) {
  if (group["blend"]["mode"].text() != "pass-through") return false;
  return std::ranges::any_of(group["children"].items(), [](const Value& layer) {
    const std::string& mode = layer["blend"]["mode"].text();
    if (!layer["visible"].flag(true) || layer["blend"]["clipped"].flag()) return false;
    return mode == "pass-through" ? blendsWithBackdrop(layer) : mode != "normal";
  });
}

class StackBuilder {
 public:
  StackBuilder(const std::vector<InputShape>& inputs, Size size)
      : inputs_(inputs), canvas_{0, 0, size.width, size.height} {}

  Stack build(const Value& layers) {
    Stack stack;
    stack.entries = entriesFrom(layers, true);
    stack.isOpaque = isOpaque(stack.entries);
    keepPlacementsOf(stack.entries, stack.placements);
    stack.light = linearLead_ > 0 ? Light::Linear : Light::Encoded;
    return stack;
  }

 private:
  std::vector<Entry> entriesFrom(const Value& layers, bool isLowest) {
    std::vector<Entry> entries;
    bool hasBase = false;
    bool isBaseShown = false;
    const Value::Array& items = layers.items();
    for (size_t i = 0; i < items.size(); i++) {
      const Value& layer = items[i];
      const bool isVisible = layer["visible"].flag(true);
      if (hasBase && layer["blend"]["clipped"].flag()) {
        if (isVisible && isBaseShown) entries.back().clipped.push_back(entryFrom(layer, false, true));
        continue;
      }
      hasBase = true;
      isBaseShown = isVisible;
      if (!isVisible) continue;
      const bool isBase = i + 1 < items.size() && items[i + 1]["blend"]["clipped"].flag();
      const bool keepsPassing = isBase && blendsWithBackdrop(layer);
      entries.push_back(entryFrom(layer, isLowest, isBase && !keepsPassing));
      if (keepsPassing) entries.back().clipsAsGroup = false;
      isLowest = false;
    }
    std::erase_if(entries, [](const Entry& entry) { return entry.reach.empty(); });
    const auto cover = std::find_if(entries.rbegin(), entries.rend(), [&](const Entry& each) { return covers(each); });
    if (cover != entries.rend()) entries.erase(entries.begin(), cover.base() - 1);
    return entries;
  }

  /// Clipping needs a group's own picture, so as a rule a group that takes part in it cannot pass through.
  Entry entryFrom(const Value& layer, bool isLowest, bool isInClipping) {
    const Value& blend = layer["blend"];
    Entry entry;
    entry.opacity = static_cast<float>(std::clamp(layer["opacity"].number(1), 0.0, 1.0));
    entry.blender = blenderFor(blend, isLowest);
    entry.clipsAsGroup = blend["clipAsGroup"].flag(true);
    if (layer["input"].isNull()) {
      entry.passesThrough = blend["mode"].text() == "pass-through" && !isInClipping;
      if (entry.passesThrough) entry.opacity *= static_cast<float>(blend["fill"].number(1));
      entry.children = entriesFrom(layer["children"], isLowest || !entry.passesThrough);
      for (const Entry& child : entry.children) {
        entry.bounds = unionOf(entry.bounds, entry.passesThrough ? child.reach : child.bounds);
      }
    } else {
      entry.pixels = place(layer);
      entry.bounds = placements_.back().bounds.intersect(canvas_);
    }
    if (const Value& mask = layer["mask"]; !mask.isNull()) {
      entry.mask = place(mask);
      entry.maskOutside = static_cast<float>(mask["outside"].number(0));
      if (const Value::Array& colour = blend["background"].items(); colour.size() == 3 && entry.pixels < 0) {
        for (int c = 0; c < 3; c++) entry.ground.colour[c] = static_cast<float>(colour[c].number());
        entry.ground.alpha = 1;
        entry.passesThrough = false;
        entry.bounds = placements_.back().bounds.intersect(canvas_);
      }
    }
    entry.reach = entry.blender->traits().clearsOutside ? canvas_ : entry.bounds;
    linearLead_ +=
        entry.blender->traits().light == Light::Linear ? entry.bounds.size().area() : -entry.bounds.size().area();
    return entry;
  }

  int place(const Value& use) {
    const int input = use["input"].integer();
    const auto& [size, layout] = inputs_.at(input);
    placements_.push_back({input, {use["x"].integer(0), use["y"].integer(0), size.width, size.height}, layout});
    return static_cast<int>(placements_.size()) - 1;
  }

  /// Whether nothing beneath the entry shows.
  bool covers(const Entry& entry) const {
    if (entry.opacity < 1 || entry.mask >= 0 || !entry.blender->traits().isSourceOver || erases(entry)) return false;
    if (entry.pixels < 0) return isOpaque(entry.children);
    return entry.bounds == canvas_ && !placements_[entry.pixels].layout.hasAlpha();
  }

  bool isOpaque(const std::vector<Entry>& entries) const {
    return !entries.empty() && covers(entries[0]) && std::ranges::none_of(entries, erases);
  }

  /// Renumbers the placements that are still in use, so that no other is ever read.
  void keepPlacementsOf(std::vector<Entry>& entries, std::vector<Placement>& kept) const {
    for (Entry& entry : entries) {
      for (int* index : {&entry.pixels, &entry.mask}) {
        if (*index < 0) continue;
        kept.push_back(placements_[*index]);
        *index = static_cast<int>(kept.size()) - 1;
      }
      keepPlacementsOf(entry.children, kept);
      keepPlacementsOf(entry.clipped, kept);
    }
  }

  const std::vector<InputShape>& inputs_;
  Rect canvas_;
  std::vector<Placement> placements_;
  /// By how many pixels the layers that blend in linear light outweigh the others.
  int64_t linearLead_ = 0;
};

}  // namespace

Stack stackFrom(const Value& layers, const std::vector<InputShape>& inputs, Size size) {
  return StackBuilder(inputs, size).build(layers);
}

}  // namespace pixmill::composite
