#include "formats/xcf/saved_properties.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/content_kind.h"
#include "formats/xcf/description.h"
#include "formats/xcf/modes.h"
#include "formats/xcf/parasites.h"

namespace pixmill::xcf {
namespace {

MetadataPolicy policyNamed(const std::string& name) {
  if (name == "no-location") return MetadataPolicy::NoLocation;
  if (name == "copyright") return MetadataPolicy::Copyright;
  return name == "none" ? MetadataPolicy::None : MetadataPolicy::All;
}

/// Takes these properties out, and says whether there were any.
bool removed(Properties& properties, std::initializer_list<Prop> types) {
  const size_t before = properties.items.size();
  properties.remove(types);
  return properties.items.size() < before;
}

void storeAppearance(const Value& layer, Properties& properties, const SaveRequest& request) {
  const Value& blend = layer["blend"];
  const double opacity = std::clamp(layer["opacity"].number(1) * blend["fill"].number(1), 0.0, 1.0);
  // In this order, since GIMP takes the one that it reads last.
  properties.setWords(Prop::Opacity, {static_cast<int32_t>(std::lround(opacity * 255))});
  properties.setWords(Prop::FloatOpacity, {std::bit_cast<int32_t>(static_cast<float>(opacity))});
  properties.setWords(Prop::Visible, {layer["visible"].flag(true) ? 1 : 0});
  properties.setWords(Prop::Offsets, {layer["x"].integer(0), layer["y"].integer(0)});
  const auto tag = std::ranges::find(kColorTags, layer["tag"].text(""));
  properties.setWords(Prop::ColorTag, {tag == kColorTags.end() ? 0 : static_cast<int32_t>(tag - kColorTags.begin())});

  const bool isAsStored =
      properties.has(Prop::Mode) && blendFrom(properties).value_or(Value::Object{{"mode", "normal"}}) == blend;
  if (!isAsStored && !storeBlend(blend, properties)) {
    request.losses->add(ContentKind::LayerProperty,
                        "the " + blend["mode"].text() + " mode of " + titleOf(layer) + ", which GIMP does not have");
  }
  if (blend["clipped"].flag())
    request.losses->add(ContentKind::LayerProperty,
                        "the clipping of " + titleOf(layer) + "; it is cut to its base instead");
}

/// Keeps GIMP from drawing a layer again from its text, path or file, or from naming it after its text.
void markEdits(const Value& layer, const Layer& origin, Properties& properties, const SaveRequest& request) {
  constexpr int kKeepsName = 1;
  constexpr int kIsPaintedOn = 2;
  const bool isEdited = layer["ref"].isNull() && !origin.isGroup();
  if (isTextLayer(origin)) {
    const int flags = (layer["name"].text() != origin.name ? kKeepsName : 0) | (isEdited ? kIsPaintedOn : 0);
    if (flags != 0) properties.setWords(Prop::TextLayerFlags, {properties.word(Prop::TextLayerFlags, 0) | flags});
  }
  const bool losesSource = isEdited || !request.layers["sameCanvas"].flag();
  if (losesSource && removed(properties, {Prop::VectorLayer, Prop::LinkLayer, Prop::Transform})) {
    request.losses->add(ContentKind::LayerProperty, "the path or linked file behind " + titleOf(layer));
  }
}

}  // namespace

std::string titleOf(const Value& layer) { return "layer \"" + layer["name"].text() + "\""; }

Properties imageProperties(Properties stored, const Storage& storage, const SaveRequest& request) {
  if (!stored.has(Prop::Compression))
    stored.set(Prop::Compression, std::string(1, static_cast<char>(storage.compression)));
  if (storage.baseType != BaseType::Indexed) stored.remove({Prop::Colormap});
  storeMetadata(request.metadata, policyNamed(request.layers["metadata"].text("all")), stored);
  if (request.layers["sameCanvas"].flag()) return stored;
  if (removed(stored, {Prop::Guides}))
    request.losses->add(ContentKind::DocumentPart, "guides, since the canvas changed");
  if (removed(stored, {Prop::SamplePoints, Prop::OldSamplePoints})) {
    request.losses->add(ContentKind::DocumentPart, "sample points, since the canvas changed");
  }
  if (removed(stored, {Prop::Paths, Prop::Vectors}))
    request.losses->add(ContentKind::DocumentPart, "paths, since the canvas changed");
  return stored;
}

Properties layerProperties(const Value& layer, const Layer* origin, const std::vector<int32_t>& path,
                           const SaveRequest& request) {
  Properties properties = origin != nullptr ? origin->properties : Properties();
  properties.remove({Prop::Group, Prop::ItemPath, Prop::Selected, Prop::FloatingSelection});
  // GIMP makes a new layer on reading that this is a group, and so forgets the properties before it.
  if (path.size() > 1) properties.items.insert(properties.items.begin(), {Prop::ItemPath, storedWords(path)});
  if (!layer["children"].isNull()) properties.items.insert(properties.items.begin(), {Prop::Group, ""});
  if (layer["selected"].flag()) properties.set(Prop::Selected, "");
  storeAppearance(layer, properties, request);

  if (origin != nullptr) {
    markEdits(layer, *origin, properties, request);
  } else {
    for (const Value& what : layer["unrendered"].items())
      request.losses->add(ContentKind::LayerProperty, what.text() + " of " + titleOf(layer));
  }
  return properties;
}

}  // namespace pixmill::xcf
