#include "formats/psd/tree.h"

#include <algorithm>
#include <set>

#include "formats/layered/bounds.h"
#include "formats/layered/names.h"
#include "formats/psd/descriptor.h"
#include "formats/psd/fill.h"
#include "formats/psd/mask.h"
#include "formats/psd/vocabulary.h"

namespace pixmill::psd {
namespace {

std::string nameOf(const Record& record) {
  if (const SharedBytes* unicode = record.block({"luni"}); unicode != nullptr && unicode->size() >= 4) {
    ByteReader in(unicode->span());
    if (ByteReader(in).u32() <= (in.remaining() - 4) / 2) return readUnicode(in);
  }
  return layered::utf8Of(record.name);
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

bool hasEffects(const Record& record) {
  const SharedBytes* block = record.block({"lfx2", "lmfx", "lfxs"});
  if (block == nullptr) return record.block({"lrFX"}) != nullptr;
  const Value effects = descriptorIn(block, 8);
  if (effects.isNull()) return true;
  const auto isOn = [](const Value& effect) { return effect["enab"].flag(); };
  return effects["masterFXSwitch"].flag(true) && std::ranges::any_of(effects.members(), [&](const auto& member) {
           return isOn(member.second) || std::ranges::any_of(member.second.items(), isOn);
         });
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
Value artboardBackground(const Value& artboard) {
  enum { kWhite = 1, kBlack, kTransparent };
  const int type = artboard["artboardBackgroundType"].integer(kTransparent);
  if (type == kTransparent) return {};
  std::vector<float> colour = type <= kBlack ? std::vector{type == kWhite ? 1.0F : 0.0F} : colourFrom(artboard["Clr"]);
  if (colour.size() != 3) colour.assign(3, colour.size() == 1 ? colour[0] : 1);
  return Value::arrayOf(colour);
}

LayerKind kindOf(const Record& record) {
  if (record.section() != Section::Layer) return artboardOf(record) != nullptr ? LayerKind::Artboard : LayerKind::Group;
  if (adjustmentOf(record) != nullptr) return LayerKind::Adjustment;
  if (isFill(record)) return LayerKind::Fill;
  if (record.block({"TySh"}) != nullptr) return LayerKind::Text;
  return record.block({"SoLd", "SoLE", "PlLd"}) != nullptr ? LayerKind::Placed : LayerKind::Pixels;
}

class TreeBuilder {
 public:
  TreeBuilder(const File& file, const ColourSpace& space) : file_(file), space_(space) {
    const SharedBytes ids = file.resource(resource::kSelectedLayers);
    for (size_t i = 2; i + 4 <= ids.size(); i += 4) selectedIds_.emplace(textOf(ids.span().subspan(i, 4)));
    const SharedBytes current = file.resource(resource::kCurrentLayer);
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
      LayerInfo layer = describe(index, open.size() > (closes ? 2U : 1U));
      if (closes) {
        layer.ref.set("end", open.back().end);
        layer.children = std::move(open.back().layers);
        std::ranges::reverse(layer.children);
        for (const LayerInfo& child : layer.children) layer.bounds = layered::enclosing(layer.bounds, child.bounds);
        open.pop_back();
      }
      open.back().layers.push_back(std::move(layer));
    }
    // What lies in a group that never closes goes to the top level.
    std::vector<LayerInfo> layers;
    for (Level& level : open) std::ranges::move(level.layers, std::back_inserter(layers));
    std::ranges::reverse(layers);
    return layers;
  }

 private:
  LayerInfo describe(int index, bool isInGroup) const {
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
    describeAdvancedBlending(record, isInGroup, layer);
    if (hasEffects(record)) layer.unrendered.push_back({"effects"});
    if (const Mask mask(file_, record); !mask.hidesNothing()) {
      const auto [x, y, width, height] = mask.bounds();
      layer.mask = Value::Object{{"x", x}, {"y", y}, {"width", width}, {"height", height}, {"outside", mask.outside()}};
      layer.mask.set("ref", Value::Object{{"record", index}, {"mask", true}});
      if (mask.has(MaskPart::Kind::Artboard)) describeArtboard(record, layer);
    }
    return layer;
  }

  void describeContent(const Record& record, LayerInfo& layer) const {
    layer.bounds = record.bounds;
    if (const Term* adjustment = adjustmentOf(record)) {
      layer.unrendered.push_back({"adjustment", std::string(adjustment->name)});
    } else if (record.bounds.empty() && isFill(record)) {
      const Value stroke = descriptorIn(record.block({"vstk"}), 4);
      if (stroke["strokeEnabled"].flag()) layer.unrendered.push_back({"shape-stroke"});
      if (!stroke["fillEnabled"].flag(true)) return;
      if (drawableFillOf(record).isNull()) {
        layer.unrendered.push_back({"fill"});
      } else {
        layer.bounds = fillBounds(file_, record);
      }
    } else if (record.bounds.empty() && record.block({"SoLd", "SoLE", "PlLd"}) != nullptr) {
      layer.unrendered.push_back({"placed-without-pixels"});
    }
  }

  void describeBlend(const Record& record, LayerInfo& layer) const {
    const auto known = std::ranges::find(kBlendModes, blendKeyOf(record), &Term::key);
    if (known == kBlendModes.end()) layer.unrendered.push_back({"unknown-blend-mode"});
    std::string_view mode = known == kBlendModes.end() ? "normal" : known->name;
    const int fill = record.setting("iOpa", 255);
    if (mode == "pass-through" && !layer.isGroup()) mode = "normal";
    if (mode == "pass-through" && fill < 255) layer.unrendered.push_back({"pass-through-fill"});
    if (file_.mode == Mode::Lab && mode != "normal" && mode != "pass-through" && mode != "dissolve") {
      layer.unrendered.push_back({"blend-in-lab"});
    }
    layer.blend = Value::Object{{"mode", mode}, {"program", "photoshop"}};
    if (fill < 255) layer.blend.set("fill", fill / 255.0);
    if (record.clipping != 0) layer.blend.set("clipped", true);
    if (record.setting("clbl", 1) == 0) layer.blend.set("clipAsGroup", false);
    if (file_.depth == 32) layer.blend.set("linear", true);
  }

  void describeAdvancedBlending(const Record& record, bool isInGroup, LayerInfo& layer) const {
    const bool passesThrough = layer.blend["mode"].text() == "pass-through";
    const auto add = [&](const char* key, const Value& value, bool canRender, const char* code) {
      if (value.isNull()) return;
      if (canRender && !passesThrough) return layer.blend.set(key, value);
      layer.unrendered.push_back({code});
    };
    const bool hasOwnChannels = file_.mode == Mode::Rgb || file_.mode == Mode::Grey;
    add("ranges", blendRangesOf(record, space_.channels()), hasOwnChannels, "blend-if");
    add("lockedChannels", lockedChannelsOf(record), file_.mode == Mode::Rgb, "blend-of-channels");
    // Any other knockout goes down to the background layer.
    const int knockout = record.setting("knko", 0);
    add("knockout", knockout != 0 ? Value(true) : Value(), knockout == 1 && isInGroup, "knockout");
  }

  static void describeArtboard(const Record& record, LayerInfo& layer) {
    const Value background = artboardBackground(descriptorIn(artboardOf(record), 4));
    if (!background.isNull()) layer.blend.set("background", background);
  }

  const File& file_;
  const ColourSpace& space_;
  std::set<std::string, std::less<>> selectedIds_;
  int current_ = -1;
};

}  // namespace

const Term* adjustmentOf(const Record& record) {
  const auto found = std::ranges::find_if(kAdjustments, [&](const Term& term) { return record.block({term.key}); });
  return found == kAdjustments.end() ? nullptr : &*found;
}

std::vector<LayerInfo> layerTreeOf(const File& file, const ColourSpace& space) {
  return TreeBuilder(file, space).build();
}

}  // namespace pixmill::psd
