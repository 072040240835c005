#include "formats/ora/ora_reader.h"

#include "formats/layered/bounds.h"
#include "formats/ora/composite_ops.h"

namespace pixmill::ora {
namespace {

using layered::coordinate;
using layered::XmlElement;

void describeBlend(const XmlElement& element, LayerInfo& layer) {
  layer.blend = blendOf(element["composite-op"]);
  if (layer.blend.isNull()) {
    layer.unrendered.push_back({"blend-mode", std::string(element["composite-op"])});
    layer.blend = blendOf({});
  }
  // A stack that has an opacity or a mode is isolated whatever it asks for.
  if (layer.isGroup() && element["isolation"] == "auto" && layer.opacity >= 1 &&
      layer.blend["mode"].text() == "normal") {
    layer.blend.set("mode", "pass-through");
  } else if (element["alpha-preserve"] == "true") {
    if (layer.blend["mode"].text() == "soft-light" && layer.blend["program"].isNull()) {
      layer.blend.set("mode", "soft-light-svg");
    }
    layer.blend.set("program", "krita");
    layer.blend.set("inheritsAlpha", true);
  }
}

}  // namespace

bool isLayerElement(const XmlElement& element) {
  return element.name == "layer" || element.name == "stack" || element.name == "text" || element.name == "filter";
}

OraReader::OraReader(const Source& source, Context& context)
    : archive_(source),
      image_(layered::parseXml(archive_.read(archive_.at("stack.xml"), layered::kLargestXml).span())) {
  header_.size = {coordinate(image_.number("w", 0)), coordinate(image_.number("h", 0))};
  context.checkSize(header_.size);
  header_.hasAlpha = true;
  header_.metadata.xDensity = std::clamp(image_.number("xres", 0), 0.0, 1e6);
  header_.metadata.yDensity = std::clamp(image_.number("yres", 0), 0.0, 1e6);
  header_.layers = layersIn(image_.child("stack"), 0, context);
  const layered::ZipMember* merged = archive_.find("mergedimage.png");
  header_.hasStoredComposite = merged != nullptr && layered::shapeOf(archive_, *merged, context).size == header_.size;
}

std::vector<LayerInfo> OraReader::layersIn(const XmlElement& stack, size_t depth, Context& context) {
  layered::checkGroupDepth(depth);
  std::vector<LayerInfo> layers;
  for (const XmlElement& element : stack.children) {
    if (isLayerElement(element)) layers.push_back(describe(element, depth, context));
  }
  return layers;
}

LayerInfo OraReader::describe(const XmlElement& element, size_t depth, Context& context) {
  LayerInfo layer;
  layer.name = element["name"];
  if (element.name == "stack") layer.kind = LayerKind::Group;
  layer.visible = element["visibility"] != "hidden";
  layer.selected = element["selected"] == "true";
  layer.opacity = std::clamp(element.number("opacity", 1), 0.0, 1.0);
  describeBlend(element, layer);

  Entry entry{.element = &element, .blend = layer.blend};
  if (layer.isGroup()) {
    layer.children = layersIn(element, depth + 1, context);
    for (const LayerInfo& child : layer.children) layer.bounds = layered::enclosing(layer.bounds, child.bounds);
  } else if (element["src"].empty()) {
    if (element.name != "layer") layer.unrendered.push_back({"layer-type", element.name});
  } else {
    entry.member = &archive_.at(element["src"]);
    const auto [known, isNew] = shapes_.try_emplace(entry.member);
    if (isNew) known->second = layered::shapeOf(archive_, *entry.member, context);
    entry.shape = known->second;
    if (entry.shape.size.empty()) layer.unrendered.push_back({"not-a-picture"});
    layer.bounds = {coordinate(element.number("x", 0)), coordinate(element.number("y", 0)),
                    coordinate(entry.shape.size.width), coordinate(entry.shape.size.height)};
    header_.depth = std::max(header_.depth, entry.shape.depth);
  }
  layer.ref = entries_.size();
  entries_.push_back(std::move(entry));
  return layer;
}

const OraReader::Entry& OraReader::entry(const Value& ref) const {
  return layered::referredTo(entries_, ref.integer());
}

VImage OraReader::load(const LoadRequest& /*request*/, Context& context) const {
  if (!header_.hasStoredComposite) return layered::transparentPicture(header_.size);
  return layered::loadEmbedded(archive_, archive_.at("mergedimage.png"), header_.size, context);
}

VImage OraReader::loadLayer(const Value& ref, Context& context) const {
  const Entry& layer = entry(ref);
  if (layer.shape.size.empty()) throw layered::changedError();
  return layered::loadEmbedded(archive_, *layer.member, layer.shape.size, context);
}

}  // namespace pixmill::ora
