#include "formats/xcf/description.h"

#include <algorithm>

#include "formats/layered/bounds.h"
#include "formats/xcf/effects.h"
#include "formats/xcf/modes.h"
#include "formats/xcf/parasites.h"
#include "formats/xcf/text.h"

namespace pixmill::xcf {
namespace {

Value describeMask(const Drawable& mask, Value ref, int x, int y) {
  return Value::Object{{"ref", std::move(ref)},      {"x", x},      {"y", y}, {"width", mask.size.width},
                       {"height", mask.size.height}, {"outside", 0}};
}

void addFilters(const Layer& layer, LayerInfo& info) {
  Value::Array filters;
  for (size_t index = layer.effects.size(); index-- > 0;) {
    const Effect& effect = layer.effects[index];
    Value filter = describeEffect(effect);
    if (effect.mask && !effect.mask->size.empty()) {
      Value ref = info.ref;
      ref.set("effect", index);
      filter.set("mask", describeMask(*effect.mask, std::move(ref), 0, 0));
    }
    filters.push_back(std::move(filter));
  }
  if (!filters.empty()) info.filters = std::move(filters);
}

LayerInfo describeLayer(const Layer& layer, size_t index, double density) {
  const Properties& properties = layer.properties;
  const auto offset = [&](size_t axis) {
    return std::clamp(properties.word(Prop::Offsets, 0, axis), -kLongestSide, kLongestSide);
  };
  LayerInfo info;
  info.name = layer.name;
  if (layer.isGroup()) info.kind = LayerKind::Group;
  info.visible = properties.word(Prop::Visible, 1) != 0;
  info.selected = properties.has(Prop::Selected);
  info.bounds = {offset(0), offset(1), layer.size.width, layer.size.height};
  if (const std::string settings = textSettingsOf(layer); !settings.empty() && !layer.isGroup()) {
    info.kind = LayerKind::Text;
    info.content = textContentOf(settings, info.bounds, density);
  }
  const float coarseOpacity = static_cast<float>(properties.word(Prop::Opacity, 255)) / 255;
  info.opacity = std::clamp(properties.real(Prop::FloatOpacity, coarseOpacity), 0.0F, 1.0F);
  if (const auto tag = static_cast<size_t>(properties.word(Prop::ColorTag, 0)); tag < kColorTags.size()) {
    info.tag = kColorTags.at(tag);
  }
  info.ref = Value::Object{{"layer", index}};

  const std::optional<Value> blend = blendFrom(properties);
  const bool isKnown = blend && (*blend)["mode"].text() != "replace";
  info.blend = isKnown ? *blend : Value::Object{{"mode", "normal"}};
  if (!isKnown) info.unrendered.push_back({"blend-mode", std::to_string(properties.word(Prop::Mode, 0))});
  if (layer.mask && !layer.mask->size.empty() && properties.word(Prop::ApplyMask, 1) != 0) {
    info.mask = describeMask(*layer.mask, Value::Object{{"layer", index}, {"mask", true}}, offset(0), offset(1));
  }
  addFilters(layer, info);
  return info;
}

/// The list that a layer's item path leads to. The path's last step is the layer's own place.
std::vector<LayerInfo>& siblingsOf(const Layer& layer, std::vector<LayerInfo>& top) {
  const Property* path = layer.properties.find(Prop::ItemPath);
  if (path == nullptr) return top;
  layered::checkGroupDepth(std::max<size_t>(path->payload.size() / 4, 1) - (layer.isGroup() ? 0 : 1));
  std::vector<LayerInfo>* siblings = &top;
  for (ByteReader steps = path->reader(); steps.remaining() >= 8;) {
    const uint32_t step = steps.u32();
    if (step >= siblings->size() || !(*siblings)[step].isGroup())
      throw corruptError("a layer is in a group that is not there");
    siblings = &(*siblings)[step].children;
  }
  return *siblings;
}

bool insertAbove(std::vector<LayerInfo>& layers, const Value& ref, const LayerInfo& floating) {
  const auto found = std::ranges::find(layers, ref, &LayerInfo::ref);
  if (found == layers.end()) {
    return std::ranges::any_of(layers, [&](LayerInfo& layer) { return insertAbove(layer.children, ref, floating); });
  }
  layers.insert(found, floating);
  return true;
}

/// A floating selection is stored as the top layer, but shows just above the layer that it floats on.
void settleFloatingSelection(const Structure& structure, std::vector<LayerInfo>& top) {
  if (structure.layers.empty() || structure.layers[0].floatsOn == 0 || structure.layers[0].isGroup()) return;
  LayerInfo floating = std::move(top[0]);
  top.erase(top.begin());
  const auto target = std::ranges::find(structure.layers, structure.layers[0].floatsOn, &Layer::position);
  if (insertAbove(top, Value::Object{{"layer", target - structure.layers.begin()}}, floating)) return;
  floating.unrendered.push_back({"floating-selection"});
  top.insert(top.begin(), std::move(floating));
}

}  // namespace

Header describe(const Structure& structure) {
  Header header;
  header.size = structure.size;
  header.model = structure.storage.baseType == BaseType::Grey ? ColourModel::Grey : ColourModel::Rgb;
  header.indexed = structure.storage.baseType == BaseType::Indexed;
  header.depth = structure.storage.sampleBytes() * 8;
  header.hasAlpha = structure.layers.size() != 1 || structure.layers[0].bands % 2 == 0;
  header.metadata = metadataOf(structure);
  header.details = Value::Object{{"version", structure.version}, {"linear", structure.storage.isLinear()}};
  for (size_t index = 0; index < structure.layers.size(); index++) {
    const Layer& layer = structure.layers[index];
    siblingsOf(layer, header.layers).push_back(describeLayer(layer, index, header.metadata.yDensity));
  }
  settleFloatingSelection(structure, header.layers);
  return header;
}

const Layer& layerOf(const Structure& structure, const Value& ref) {
  return layered::referredTo(structure.layers, ref["layer"].integer());
}

const Drawable& drawableOf(const Structure& structure, const Value& ref) {
  const Layer& layer = layerOf(structure, ref);
  if (ref["effect"].isNull() && !ref["mask"].flag()) return layer;
  const auto& mask = ref["mask"].flag() ? layer.mask : layered::referredTo(layer.effects, ref["effect"].integer()).mask;
  if (!mask) throw layered::changedError();
  return *mask;
}

}  // namespace pixmill::xcf
