#include "engine/describe.h"

#include "formats/registry.h"
#include "metadata/named_tags.h"

namespace pixmill {
namespace {

Value describeSize(Size size) { return Value::Object{{"width", size.width}, {"height", size.height}}; }

const char* nameOf(LayerKind kind) {
  switch (kind) {
    case LayerKind::Group: return "group";
    case LayerKind::Artboard: return "artboard";
    case LayerKind::Adjustment: return "adjustment";
    case LayerKind::Fill: return "fill";
    case LayerKind::Text: return "text";
    case LayerKind::Placed: return "placed";
    case LayerKind::Pixels: break;
  }
  return "pixels";
}

Value describeUnrendered(const std::vector<Unrendered>& unrendered) {
  Value::Array described;
  for (const auto& [code, detail] : unrendered)
    described.emplace_back(Value::Object{{"code", code}, {"detail", detail}});
  return described;
}

Value describeLayers(const std::vector<LayerInfo>& layers) {
  Value::Array described;
  for (const LayerInfo& layer : layers) {
    Value value = Value::Object{{"name", layer.name},
                                {"kind", nameOf(layer.kind)},
                                {"visible", layer.visible},
                                {"selected", layer.selected},
                                {"x", layer.bounds.x},
                                {"y", layer.bounds.y},
                                {"width", layer.bounds.width},
                                {"height", layer.bounds.height},
                                {"opacity", layer.opacity},
                                {"blend", layer.blend},
                                {"ref", layer.ref},
                                {"unrendered", describeUnrendered(layer.unrendered)}};
    value.set("children", describeLayers(layer.children));
    if (!layer.tag.empty()) value.set("tag", layer.tag);
    if (!layer.content.isNull()) value.set("content", layer.content);
    if (!layer.style.isNull()) value.set("style", layer.style);
    if (!layer.mask.isNull()) value.set("mask", layer.mask);
    if (!layer.filters.isNull()) value.set("filters", layer.filters);
    described.push_back(std::move(value));
  }
  return described;
}

const char* nameOf(ColourModel model) {
  switch (model) {
    case ColourModel::Grey: return "grey";
    case ColourModel::Cmyk: return "cmyk";
    case ColourModel::Lab: return "lab";
    case ColourModel::Rgb:
    case ColourModel::YCbCr: break;
  }
  return "rgb";
}

Value describeFormat(const FormatInfo& info) {
  Value::Array signatures;
  for (const auto& [offset, bytes] : info.signatures) {
    signatures.emplace_back(Value::Object{{"offset", offset}, {"bytes", SharedBytes::copyOf(bytesOf(bytes))}});
  }
  const Value holds = Value::Object{{"alpha", info.holds.alpha},     {"layers", info.holds.layers},
                                    {"pages", info.holds.pages},     {"animation", info.holds.animation},
                                    {"profile", info.holds.profile}, {"depth", info.holds.depth},
                                    {"cmyk", info.holds.cmyk}};
  const Value can =
      Value::Object{{"load", info.can.load}, {"incremental", info.can.incremental}, {"save", info.can.save}};
  return Value::Object{{"name", info.name},
                       {"title", info.title},
                       {"mimeTypes", Value::arrayOf(info.mimeTypes)},
                       {"extensions", Value::arrayOf(info.extensions)},
                       {"signatures", signatures},
                       {"holds", holds},
                       {"can", can}};
}

}  // namespace

Value describeFailure(const Error& error) {
  Value failure;
  failure.set("error", Value::Object{{"code", nameOf(error.code())}, {"message", error.what()}});
  return failure;
}

Value describeHeader(const Input& input, bool withExif) {
  const Header& header = input.header();
  Value value = describeSize(header.uprightSize());
  value.set("format", input.format->info().name);
  value.set("orientation", header.orientation);
  value.set("model", nameOf(header.model));
  value.set("hasAlpha", header.hasAlpha);
  value.set("depth", header.depth);
  value.set("frames", header.frames);
  value.set("fileSize", input.source.size());
  if (const File* file = input.source.file()) value.set("modifiedMs", file->status().modifiedMs);
  if (header.vector) value.set("vector", true);
  if (!header.delays.empty()) {
    value.set("delays", Value::arrayOf(header.delays));
    value.set("loop", header.loop);
  }
  if (!header.pageSizes.empty()) {
    Value::Array sizes;
    for (const Size size : header.pageSizes) sizes.push_back(describeSize(size));
    value.set("pageSizes", std::move(sizes));
  }
  if (!header.layers.empty()) value.set("layers", describeLayers(header.layers));
  if (!header.layerComps.isNull()) value.set("layerComps", header.layerComps);
  if (header.hasStoredComposite) value.set("hasStoredComposite", true);
  if (const Metadata& metadata = header.metadata; metadata.xDensity > 0 && metadata.yDensity > 0) {
    const bool turned = header.orientation >= 5;
    value.set("density",
              Value::Object{{turned ? "y" : "x", metadata.xDensity}, {turned ? "x" : "y", metadata.yDensity}});
  }
  if (withExif && !header.metadata.exif.empty()) value.set("exif", header.metadata.exif);
  if (withExif) value.set("metadata", describeRecord(Record(header.metadata)));
  if (!header.details.isNull()) value.set("details", header.details);
  return value;
}

Value describeFormats() {
  Value::Array formats;
  for (const auto& format : allFormats()) {
    if (!format->info().extensions.empty()) formats.push_back(describeFormat(format->info()));
  }
  return formats;
}

}  // namespace pixmill
