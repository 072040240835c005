#include "formats/psd/tree.h"

#include <algorithm>
#include <set>

#include "core/unicode.h"
#include "formats/layered/bounds.h"
#include "formats/layered/output_layer.h"
#include "formats/psd/adjustment.h"
#include "formats/psd/descriptor.h"
#include "formats/psd/fill.h"
#include "formats/psd/mask.h"
#include "formats/psd/paint.h"
#include "formats/psd/placed.h"
#include "formats/psd/style.h"
#include "formats/psd/text.h"

namespace pixmill::psd {
namespace {

std::string nameOf(const Record& record) {
  if (const SharedBytes* unicode = record.block({"luni"}); unicode != nullptr && unicode->size() >= 4) {
    ByteReader in(unicode->span());
    if (ByteReader(in).u32() <= (in.remaining() - 4) / 2) return readUnicode(in);
  }
  return utf8Of(record.name);
}

std::string_view tagOf(const Record& record) {
  const SharedBytes* label = record.block({"lclr"});
  const size_t number = label == nullptr || label->size() < 2 ? 0 : ByteReader(label->span()).u16();
  return number < kColourLabels.size() ? kColourLabels[number] : "";
}

std::string_view blendKeyOf(const Record& record) {
  const SharedBytes* section = record.block({"lsct", "lsdk"});
  const bool overrides = record.section() != Section::Layer && section->size() >= 12;
  return overrides ? textOf(section->span().subspan(8, 4)) : record.blendKey;
}

/// "Blend If": for grey and then each channel, four stops for the layer and four for its backdrop. Null if all pass.
Value blendRangesOf(const Record& record, int channels) {
  const ByteSpan stops =
      record.blendRanges.span().first(std::min<size_t>(record.blendRanges.size() / 8, channels + 1) * 8);
  // Some writers fill the space with zeros.
  if (std::ranges::all_of(stops, [](uint8_t stop) { return stop == 0; })) return {};
  for (size_t i = 0; i < stops.size(); i++) {
    if (stops[i] != (i % 4 < 2 ? 0 : 255)) return Value::arrayOf(stops);
  }
  return {};
}

Value lockedChannelsOf(const Record& record) {
  const SharedBytes* block = record.block({"brst"});
  if (block == nullptr || block->size() < 4) return {};
  std::set<uint32_t> channels;
  for (ByteReader in(block->span()); in.remaining() >= 4;) channels.insert(std::min(in.u32(), 4U));
  return Value::arrayOf(channels);
}

/// Null when it is transparent.
Value artboardBackground(const Value& artboard, const ColourSpace& space) {
  enum { kWhite = 1, kBlack, kTransparent };
  const int type = artboard["artboardBackgroundType"].integer(kTransparent);
  if (type == kTransparent) return {};
  std::vector<float> colour =
      type <= kBlack ? std::vector{type == kWhite ? 1.0F : 0.0F} : colourFrom(artboard["Clr"], space);
  if (colour.size() != 3) colour.assign(3, colour.size() == 1 ? float{colour[0]} : 1);
  return Value::arrayOf(colour);
}

LayerKind kindOf(const Record& record) {
  if (record.section() != Section::Layer) return LayerKind::Group;
  if (adjustmentOf(record) != nullptr) return LayerKind::Adjustment;
  if (isFill(record)) return LayerKind::Fill;
  if (record.block({"TySh"}) != nullptr) return LayerKind::Text;
  return isPlaced(record) ? LayerKind::Placed : LayerKind::Pixels;
}

/// A pass-through group with a fill is blended as a whole, but Photoshop lets some of its layers' modes through.
bool hasOddFill(const LayerInfo& group) {
  const auto blends = [](const LayerInfo& layer) {
    const std::string& mode = layer.blend["mode"].text();
    return layer.visible && layer.blend["clipped"].isNull() && mode != "normal" && mode != "pass-through";
  };
  return group.blend["mode"].text() == "pass-through" && group.blend["fill"].number(0) > 0 &&
         std::ranges::any_of(group.children, blends);
}

class TreeBuilder {
 public:
  explicit TreeBuilder(const Document& document) : document_(document), file_(document.file) {
    const SharedBytes ids = file_.resource(resource::kSelectedLayers);
    for (size_t i = 2; i + 4 <= ids.size(); i += 4) selectedIds_.emplace(textOf(ids.span().subspan(i, 4)));
    const SharedBytes current = file_.resource(resource::kCurrentLayer);
    if (ids.empty() && current.size() >= 2) current_ = ByteReader(current.span()).u16();
  }

  std::vector<LayerInfo> build() const {
    struct Level {
      int end = -1;
      std::vector<LayerInfo> layers;
    };
    std::vector<Level> open(1);
    for (int index = 0; index < std::ssize(file_.records); index++) {
      const Section section = file_.records[index].section();
      if (section == Section::GroupEnd) {
        layered::checkGroupDepth(open.size());
        open.push_back({index, {}});
        continue;
      }
      const bool closes = section != Section::Layer && open.size() > 1;
      LayerInfo layer = describe(index);
      if (closes) {
        layer.ref.set("end", open.back().end);
        layer.children = std::move(open.back().layers);
        std::ranges::reverse(layer.children);
        for (const LayerInfo& child : layer.children) layer.bounds = layered::enclosing(layer.bounds, child.bounds);
        open.pop_back();
      }
      if (layer.kind == LayerKind::Artboard) layer.bounds = layered::rectOf(layer.mask);
      if (hasOddFill(layer)) layer.unrendered.push_back({"pass-through-fill"});
      describeEffects(file_.records[index], layer);
      open.back().layers.push_back(std::move(layer));
    }
    // What lies in a group that never closes goes to the top level.
    std::vector<LayerInfo> layers;
    for (Level& level : open) std::ranges::move(level.layers, std::back_inserter(layers));
    std::ranges::reverse(layers);
    return layers;
  }

 private:
  LayerInfo describe(int index) const {
    const Record& record = file_.records[index];
    const SharedBytes* id = record.block({"lyid"});
    LayerInfo layer;
    layer.name = nameOf(record);
    layer.kind = kindOf(record);
    layer.visible = (record.flags & Record::kHidden) == 0;
    layer.selected = index == current_ || (id != nullptr && selectedIds_.contains(textOf(id->span())));
    layer.opacity = record.opacity / 255.0;
    layer.tag = tagOf(record);
    layer.ref.set("record", index);
    if (!layer.isGroup()) describeContent(record, layer);
    describeBlend(record, layer);
    describeAdvancedBlending(record, layer);
    if (const Mask mask(file_, record); !mask.hidesNothing()) {
      const auto [x, y, width, height] = mask.bounds();
      layer.mask = Value::Object{{"x", x}, {"y", y}, {"width", width}, {"height", height}, {"outside", mask.outside()}};
      layer.mask.set("ref", Value::Object{{"record", index}, {"mask", true}});
      if (mask.has(MaskPart::Kind::Artboard)) {
        layer.kind = LayerKind::Artboard;
        layer.content.set("background", artboardBackground(descriptorIn(artboardOf(record), 4), document_.space));
      }
    }
    return layer;
  }

  void describeContent(const Record& record, LayerInfo& layer) const {
    layer.bounds = record.bounds;
    switch (layer.kind) {
      case LayerKind::Adjustment:
        layer.content = adjustmentSettingsOf(document_, record);
        if (layer.content.isNull()) layer.unrendered.push_back({"adjustment", std::string(adjustmentOf(record)->name)});
        break;
      case LayerKind::Fill:
        if (record.bounds.empty() || hasSoftOutline(record)) {
          const Fill fill(document_, record);
          if (fill.isDrawable()) layer.bounds = fill.bounds();
          if (layer.bounds.empty() && !fill.isDrawable()) layer.unrendered.push_back({"fill"});
        }
        break;
      case LayerKind::Text:
        layer.content = textContentOf(record);
        if (record.bounds.empty() && layer.content["text"].text("").find_first_not_of(" \n\t") != std::string::npos) {
          layer.unrendered.push_back({"text-without-pixels"});
        }
        break;
      case LayerKind::Placed:
        layer.content = placementOf(record);
        if (!record.bounds.empty()) break;
        if (canDrawPlaced(document_, layer.content)) layer.bounds = boundsOfPlacement(layer.content);
        if (layer.bounds.empty()) layer.unrendered.push_back({"placed-without-pixels"});
        break;
      default: break;
    }
  }

  /// Once a group's bounds are known.
  void describeEffects(const Record& record, LayerInfo& layer) const {
    if (record.block({"lfx2", "lmfx", "lfxs", "lrFX"}) == nullptr) return;
    const Value effects = storedEffectsOf(record);
    if (effects.isNull()) layer.unrendered.push_back({"effects"});
    describeStyle(document_, record, effects, layer);
  }

  void describeBlend(const Record& record, LayerInfo& layer) const {
    const auto known = std::ranges::find(kBlendModes, blendKeyOf(record), &Term::key);
    if (known == kBlendModes.end()) layer.unrendered.push_back({"unknown-blend-mode"});
    std::string_view mode = known == kBlendModes.end() ? "normal" : known->name;
    const int fill = record.setting("iOpa", 255);
    if (mode == "pass-through" && !layer.isGroup()) mode = "normal";
    if (file_.mode == Mode::Lab && mode != "normal" && mode != "pass-through" && mode != "dissolve") {
      layer.unrendered.push_back({"blend-in-lab"});
    }
    layer.blend = Value::Object{{"mode", mode}, {"program", "photoshop"}};
    if (fill < 255) layer.blend.set("fill", fill / 255.0);
    if (record.clipping != 0) layer.blend.set("clipped", true);
    if (record.setting("clbl", 1) == 0) layer.blend.set("clipAsGroup", false);
    if (file_.depth == 32) layer.blend.set("linear", true);
  }

  void describeAdvancedBlending(const Record& record, LayerInfo& layer) const {
    const bool passesThrough = layer.blend["mode"].text() == "pass-through";
    const auto add = [&](const char* key, const Value& value, bool canRender, const char* code) {
      if (value.isNull()) return;
      if (canRender && !passesThrough) return layer.blend.set(key, value);
      layer.unrendered.push_back({code});
    };
    const bool hasOwnChannels = file_.mode == Mode::Rgb || file_.mode == Mode::Grey;
    add("ranges", blendRangesOf(record, document_.space.channels()), hasOwnChannels, "blend-if");
    add("lockedChannels", lockedChannelsOf(record), file_.mode == Mode::Rgb, "blend-of-channels");
    if (const int knockout = record.setting("knko", 0); knockout != 0)
      layer.blend.set("knockout", knockout == 1 ? "shallow" : "deep");
    const bool isBackground = &record == file_.records.data() && layer.kind == LayerKind::Pixels &&
                              record.channel(Channel::kAlpha) == nullptr;
    if (isBackground &&
        std::ranges::any_of(file_.records, [](const Record& other) { return other.setting("knko", 0) != 0; })) {
      layer.blend.set("stopsKnockout", true);
    }
  }

  const Document& document_;
  const File& file_;
  std::set<std::string, std::less<>> selectedIds_;
  int current_ = -1;
};

}  // namespace

std::vector<LayerInfo> layerTreeOf(const Document& document) { return TreeBuilder(document).build(); }

}  // namespace pixmill::psd
