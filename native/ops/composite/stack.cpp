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
    return mode == "pass-through" ? blendsWithBackdrop(layer) : mode != "normal" || !layer["adjustment"].isNull();
  });
}

bool knocksOut(const Value& layers) {
  return std::ranges::any_of(layers.items(), [](const Value& layer) {
    return !layer["blend"]["knockout"].isNull() || knocksOut(layer["children"]);
  });
}

class StackBuilder {
 public:
  StackBuilder(const std::vector<InputShape>& inputs, Size size, filters::Channels channels)
      : inputs_(inputs), channels_(channels), canvas_{0, 0, size.width, size.height} {}

  Stack build(const Value& layers) {
    Stack stack;
    keepsCovered_ = knocksOut(layers);
    stack.entries = entriesFrom(layers, true);
    const Value& lowest = layers.items().empty() ? layers : layers.items()[0];
    stack.hasFloor = keepsCovered_ && !stack.entries.empty() && lowest["visible"].flag(true) &&
                     lowest["blend"]["stopsKnockout"].flag();
    stack.isOpaque = !keepsCovered_ && isOpaque(stack.entries);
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
      Entry& entry = entries.back();
      if (keepsPassing) entry.clipsAsGroup = false;
      // Painted one by one, the clipped layers must still share the base's edge, as effects do.
      const bool needsShape = isBase && !entry.clipsAsGroup && !entry.passesThrough && !entry.adjustment;
      if (needsShape && !entry.style) entry.style = Style{.bounds = entry.bounds};
      isLowest = false;
    }
    std::erase_if(entries, [](const Entry& entry) { return entry.reach.empty(); });
    const auto cover = std::find_if(entries.rbegin(), entries.rend(), [&](const Entry& each) { return covers(each); });
    if (cover != entries.rend() && !keepsCovered_) entries.erase(entries.begin(), cover.base() - 1);
    return entries;
  }

  /// Clipping needs a group's own picture, so as a rule a group that takes part in it cannot pass through.
  Entry entryFrom(const Value& layer, bool isLowest, bool isInClipping) {
    const Value& blend = layer["blend"];
    Entry entry;
    entry.opacity = static_cast<float>(std::clamp(layer["opacity"].number(1), 0.0, 1.0));
    entry.blender = blenderFor(blend, isLowest);
    entry.clipsAsGroup = blend["clipAsGroup"].flag(true);
    entry.knocksOutDeep = blend["knockout"].text("") == "deep";
    entry.gamma = static_cast<float>(layer["gamma"].number(1));
    if (const Value& settings = layer["adjustment"]; !settings.isNull()) {
      entry.adjustment = filters::adjustmentOf(settings, tableOf(layer["table"]), channels_);
      entry.bounds = canvas_;
    } else if (layer["input"].isNull()) {
      // A group with a fill or a knockout is blended as a whole.
      entry.passesThrough = blend["mode"].text() == "pass-through" && !isInClipping && blend["fill"].number(1) >= 1 &&
                            blend["knockout"].isNull();
      entry.children = entriesFrom(layer["children"], isLowest || !entry.passesThrough);
      for (const Entry& child : entry.children) {
        if (child.adjustment && !entry.passesThrough) continue;
        entry.bounds = unionOf(entry.bounds, entry.passesThrough ? child.reach : child.bounds);
      }
    } else {
      entry.pixels = place(layer);
      entry.bounds = placements_.back().bounds.intersect(canvas_);
    }
    if (const Value& mask = layer["mask"]; !mask.isNull()) {
      entry.mask = place(mask);
      entry.maskOutside = static_cast<float>(mask["outside"].number(0));
      if (const Value::Array& colour = layer["background"].items(); colour.size() == 3 && entry.pixels < 0) {
        for (int c = 0; c < 3; c++) entry.ground.colour[c] = static_cast<float>(colour[c].number());
        entry.ground.alpha = 1;
        entry.passesThrough = false;
        entry.bounds = placements_.back().bounds.intersect(canvas_);
      }
    }
    if (entry.adjustment && entry.mask >= 0 && entry.maskOutside == 0)
      entry.bounds = placements_.back().bounds.intersect(canvas_);
    if (!layer["style"].isNull()) {
      entry.style = styleFrom(layer["style"], entry.bounds, blend);
      for (const Effect& effect : entry.style->effects) entry.bounds = unionOf(entry.bounds, effect.bounds);
    } else if (entry.gamma != 1 && entry.blender->traits().isSourceOver) {
      entry.blender = sourceOverWithGamma(entry.gamma);
    }
    entry.reach = entry.blender->traits().clearsOutside ? canvas_ : entry.bounds;
    linearLead_ +=
        entry.blender->traits().light == Light::Linear ? entry.bounds.size().area() : -entry.bounds.size().area();
    return entry;
  }

  Style styleFrom(const Value& given, const Rect& bounds, const Value& blend) {
    Style style{.bounds = bounds,
                .outline = given["outline"].isNull() ? -1 : place(given["outline"]),
                .ignoresTransparency = given["ignoresTransparency"].flag(),
                .interiorAsGroup = given["interiorAsGroup"].flag(),
                .maskHides = given["maskHides"].flag()};
    if (style.outline >= 0) style.bounds = bounds.intersect(placements_.back().bounds);
    for (const Value& coat : given["coats"].items()) {
      const std::string& stage = coat["stage"].text();
      const std::string& side = coat["side"].text();
      Effect effect{
          .stage = stage == "beneath"    ? Effect::Stage::Beneath
                   : stage == "interior" ? Effect::Stage::Interior
                                         : Effect::Stage::Above,
          .showsOutside = side != "inside",
          .showsInside = side != "outside",
          .replaces = coat["replaces"].flag(),
          .band = coat["band"].integer(0),
          .colours = tableOf(coat["table"]),
          .opacity = static_cast<float>(coat["opacity"].number()),
          .blender = blenderFor(
              Value::Object{
                  {"mode", coat["mode"]}, {"program", "photoshop"}, {"linear", blend["linear"]}, {"isEffect", true}},
              false),
          .bounds = side == "inside" ? style.bounds : canvas_};
      convert(effect.colours, Light::Encoded, effect.blender->traits().light);
      for (auto [key, index] : {std::pair{"paint", &effect.paint}, {"coverage", &effect.coverage}}) {
        if (coat[key].isNull()) continue;
        *index = place(coat[key]);
        effect.bounds = effect.bounds.intersect(placements_.back().bounds);
      }
      style.hasStroke |= effect.replaces;
      style.effects.push_back(std::move(effect));
    }
    return style;
  }

  std::vector<Pixel> tableOf(const Value& input) const {
    return input.isNull() ? std::vector<Pixel>() : inputs_.at(input.integer()).table;
  }

  int place(const Value& use) {
    const int input = use["input"].integer();
    const auto& [size, layout, table] = inputs_.at(input);
    placements_.push_back({input, {use["x"].integer(0), use["y"].integer(0), size.width, size.height}, layout});
    return static_cast<int>(placements_.size()) - 1;
  }

  /// Whether nothing beneath the entry shows.
  bool covers(const Entry& entry) const {
    if (entry.opacity < 1 || entry.mask >= 0 || entry.style || !entry.blender->traits().isSourceOver || erases(entry))
      return false;
    if (entry.pixels < 0) return isOpaque(entry.children);
    return entry.bounds == canvas_ && !placements_[entry.pixels].layout.hasAlpha();
  }

  bool isOpaque(const std::vector<Entry>& entries) const {
    return !entries.empty() && covers(entries[0]) && std::ranges::none_of(entries, erases);
  }

  /// Renumbers the placements that are still in use, so that no other is ever read.
  void keepPlacementsOf(std::vector<Entry>& entries, std::vector<Placement>& kept) const {
    for (Entry& entry : entries) {
      std::vector<int*> indices{&entry.pixels, &entry.mask};
      if (entry.style) {
        indices.push_back(&entry.style->outline);
        for (Effect& effect : entry.style->effects) indices.insert(indices.end(), {&effect.paint, &effect.coverage});
      }
      for (int* index : indices) {
        if (*index < 0) continue;
        kept.push_back(placements_[*index]);
        *index = static_cast<int>(kept.size()) - 1;
      }
      keepPlacementsOf(entry.children, kept);
      keepPlacementsOf(entry.clipped, kept);
    }
  }

  const std::vector<InputShape>& inputs_;
  filters::Channels channels_;
  Rect canvas_;
  bool keepsCovered_ = false;
  std::vector<Placement> placements_;
  /// By how many pixels the layers that blend in linear light outweigh the others.
  int64_t linearLead_ = 0;
};

}  // namespace

Stack stackFrom(const Value& layers, const std::vector<InputShape>& inputs, Size size, filters::Channels channels) {
  return StackBuilder(inputs, size, channels).build(layers);
}

}  // namespace pixmill::composite
