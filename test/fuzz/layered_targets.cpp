#include <vector>

#include "formats/layered/output_layer.h"
#include "formats/layered/zip_writer.h"
#include "formats/prepare.h"
#include "formats/registry.h"
#include "harness.h"
#include "strips/raster.h"

namespace pixmill::fuzz {
namespace {

/// Each may be as large as the pixel limit, so that more would only be slow.
constexpr size_t kMostLoads = 24;

/// The tree that lib/document/layered-output.ts gives a saver.
class Tree {
 public:
  /// With `isEdited`, no stored pixels may be copied.
  Tree(const Header& header, bool isEdited) : isEdited_(isEdited) {
    value_ = Value::Object{{"width", header.size.width},
                           {"height", header.size.height},
                           {"sameCanvas", !isEdited},
                           {"metadata", isEdited ? "no-location" : "all"}};
    value_.set("layers", describe(header.layers));
  }

  const Value& value() const { return value_; }
  /// Of every layer and mask that has pixels.
  const std::vector<Value>& refs() const { return refs_; }
  const std::vector<Value>& drawings() const { return drawings_; }

 private:
  Value placed(const Rect& area, const Value& ref, bool hasPixels) {
    Value value = Value::Object{{"x", area.x}, {"y", area.y}, {"width", area.width}, {"height", area.height}};
    if (!hasPixels) return value;
    value.set("pixels", refs_.size());
    refs_.push_back(ref);
    if (!isEdited_) value.set("ref", ref);
    return value;
  }

  /// What a Photoshop layer draws on request: its source at another size, its look-up table, the paints of its effects.
  void addDrawings(const LayerInfo& layer) {
    const auto add = [&](Value ref, const Value& more) {
      for (const auto& [key, value] : more.members()) ref.set(key, value);
      drawings_.push_back(std::move(ref));
    };
    const Value size = Value::Object{{"width", 24}, {"height", 16}};
    const bool hasSource = layer.kind == LayerKind::Fill || layer.kind == LayerKind::Placed;
    if (hasSource && !layer.bounds.empty()) add(layer.ref, size);
    if (!layer.content["table"].isNull()) add(layer.ref, layer.content["table"]);
    for (const Value& effect : layer.style["effects"].items())
      add(Value::Object{{"paint", effect["ink"]["paint"]}, {"box", size}}, size);
  }

  Value describe(const std::vector<LayerInfo>& layers) {
    Value::Array described;
    for (const LayerInfo& layer : layers) {
      Value value = placed(layer.bounds, layer.ref, !layer.isGroup() && !layer.bounds.empty());
      value.set("name", layer.name);
      value.set("visible", layer.visible != isEdited_);
      value.set("opacity", layer.opacity);
      value.set("blend", layer.blend);
      value.set("origin", layer.ref);
      value.set("filters", layer.filters);
      if (!layer.style.isNull()) value.set("styleScale", isEdited_ ? 2 : 1);
      addDrawings(layer);
      if (const Rect area = layered::rectOf(layer.mask); !area.empty()) {
        Value mask = placed(area, layer.mask["ref"], true);
        mask.set("outside", layer.mask["outside"]);
        value.set("mask", std::move(mask));
      }
      if (layer.isGroup()) value.set("children", describe(layer.children));
      described.push_back(std::move(value));
    }
    return described;
  }

  bool isEdited_;
  Value value_;
  std::vector<Value> refs_;
  std::vector<Value> drawings_;
};

void checkSave(const Format& format, const Reader& reader, const Tree& tree, Context& context) {
  const Header& header = reader.header();
  SaveRequest request;
  const auto prepared = [&](const VImage& picture) {
    return preparedFor(format.info().holds, picture, false, request.background, context);
  };
  request.strips = [&](int /*index*/) {
    const auto samples = SharedBytes(Buffer::zeroed(header.size.area() * 4));
    return stripsOf({header.size, {ColourModel::Rgb, true}}, samples);
  };
  request.layerPixels = [&](int index) { return prepared(reader.loadLayer(tree.refs().at(index), context)); };
  request.metadata = header.metadata;
  request.layers = tree.value();
  request.original = &reader;
  Target target;
  if (!accepts([&] { format.save(request, target, context); })) return;
  Context unlimited(INT64_MAX);
  expect(openAs(format.info().name, target.take(), unlimited) != nullptr, "a saved document to open again");
}

void checkDocument(std::string_view name, const SharedBytes& input) {
  Context context(kPixelLimit);
  const auto reader = openAs(name, input, context);
  if (!reader) return;
  const Header& header = reader->header();
  if (header.hasStoredComposite || header.layers.empty()) checkFrames(*reader, context);

  const Tree tree(header, input.size() % 4 == 0);
  bool loadsAll = tree.refs().size() <= kMostLoads;
  for (const Value& ref : std::span(tree.refs()).first(std::min(tree.refs().size(), kMostLoads))) {
    loadsAll &= accepts([&] { readPixels(reader->loadLayer(ref, context)); });
  }
  for (const Value& ref : std::span(tree.drawings()).first(std::min(tree.drawings().size(), kMostLoads))) {
    accepts([&] { readPixels(reader->loadLayer(ref, context)); });
  }
  const Format& format = *formatNamed(name);
  if (loadsAll && !header.layers.empty() && format.info().can.save) checkSave(format, *reader, tree, context);
}

/// Mutations rarely survive an archive's packing and checksums, so an input may also be its bare members: a name, a
/// line break and the contents, with a separator after each.
SharedBytes asArchive(const SharedBytes& input) {
  constexpr std::string_view kSeparator = "\n--member--\n";
  std::string_view rest = textOf(input.span());
  if (rest.starts_with("PK")) return input;
  Target target;
  layered::ZipWriter archive(target);
  for (size_t end = 0; (end = rest.find(kSeparator)) != std::string_view::npos;) {
    const size_t nameEnd = rest.find('\n');
    const std::string_view contents = rest.substr(0, end).substr(std::min(nameEnd + 1, end));
    archive.store(std::string(rest.substr(0, nameEnd)), bytesOf(contents));
    rest.remove_prefix(end + kSeparator.size());
  }
  archive.finish();
  return target.take();
}

const RegisterTarget kTargets[] = {
    {"aseprite", [](const SharedBytes& input) { checkDocument("aseprite", input); }},
    {"kra", [](const SharedBytes& input) { checkDocument("kra", asArchive(input)); }},
    {"ora", [](const SharedBytes& input) { checkDocument("ora", asArchive(input)); }},
    {"psd", [](const SharedBytes& input) { checkDocument("psd", input); }},
    {"xcf", [](const SharedBytes& input) { checkDocument("xcf", input); }},
};

}  // namespace
}  // namespace pixmill::fuzz
