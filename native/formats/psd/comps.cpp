#include "formats/psd/comps.h"

#include <cmath>

#include "formats/psd/descriptor.h"
#include "formats/psd/style.h"

namespace pixmill::psd {
namespace {

/// How many states of layers are described at most, which no real document nears.
constexpr size_t kMostStates = 200'000;

enum Captured { kVisibility = 1, kPosition = 2, kAppearance = 4 };

struct Comp {
  Value id;
  std::string name;
  int captured = 0;
  Value::Array states;
};

Value compSettingsOf(const Record& record) {
  const SharedBytes* block = record.block({"shmd"});
  if (block == nullptr) return {};
  try {
    ByteReader in(block->span());
    for (uint32_t count = in.u32(); count > 0; count--) {
      const std::string_view key = in.text(12).substr(4, 4);
      const SharedBytes data = SharedBytes::copyOf(in.bytes(in.u32()));
      if (key == "cmls") return descriptorIn(&data, 4)["layerSettings"];
    }
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the layer then stays as it is in every comp
  }
  return {};
}

class CompReader {
 public:
  CompReader(const Document& document, std::vector<Comp>& comps) : document_(document), comps_(comps) {}

  void add(const std::vector<LayerInfo>& layers) {
    for (const LayerInfo& layer : layers) {
      add(layer.children);
      const Record& record = document_.file.records[layer.ref["record"].integer()];
      const Value entries = compSettingsOf(record);
      // Each entry states only what differs from the one before.
      Value settings;
      for (const Value& entry : entries.items()) {
        for (const char* key : {"enab", "Ofst", "blendOptions", "Lefx"}) {
          if (!entry[key].isNull()) settings.set(key, entry[key]);
        }
        for (const Value& id : entry["compList"].items()) {
          const auto comp = std::ranges::find(comps_, id, &Comp::id);
          if (comp != comps_.end() && count_++ < kMostStates)
            comp->states.push_back(stateOf(layer, record, settings, comp->captured));
        }
      }
    }
  }

  bool isComplete() const { return count_ <= kMostStates; }

 private:
  Value stateOf(const LayerInfo& layer, const Record& record, const Value& settings, int captured) const {
    Value state = Value::Object{{"ref", layer.ref}};
    if ((captured & kVisibility) != 0) state.set("visible", settings["enab"].flag(true));
    if (const Value& offset = settings["Ofst"]; (captured & kPosition) != 0 && !offset.isNull() && !layer.isGroup()) {
      const auto along = [&](const char* key) { return std::round(std::clamp(offset[key].number(0), -1e6, 1e6)); };
      state.set("shift", Value::Array{along("Hrzn"), along("Vrtc")});
    }
    if ((captured & kAppearance) == 0) return state;
    const Value& blending = settings["blendOptions"];
    const auto share = [&](const char* key) { return std::clamp(blending[key].number(100) / 100, 0.0, 1.0); };
    Value blend = layer.blend;
    const std::string mode = blendModeNamed(blending["Md"].text("Nrml"));
    if (!mode.empty() && (mode != "pass-through" || layer.isGroup())) blend.set("mode", mode);
    if (share("fillOpacity") < 1 || !blend["fill"].isNull()) blend.set("fill", share("fillOpacity"));
    LayerInfo styled{.bounds = layer.bounds};
    describeStyle(document_, record, settings["Lefx"], styled);
    Value appearance = Value::Object{{"opacity", share("Opct")}, {"blend", std::move(blend)}};
    if (!styled.style.isNull()) appearance.set("style", styled.style);
    if (!styled.unrendered.empty()) appearance.set("lacksEffects", true);
    state.set("appearance", std::move(appearance));
    return state;
  }

  const Document& document_;
  std::vector<Comp>& comps_;
  size_t count_ = 0;
};

}  // namespace

Value layerCompsOf(const Document& document, const std::vector<LayerInfo>& layers) {
  constexpr size_t kMostComps = 2000;
  const SharedBytes stored = document.file.resource(resource::kLayerComps);
  const Value settings = stored.empty() ? Value() : descriptorIn(&stored, 4);
  const Value::Array& list = settings["list"].items();
  if (list.empty() || list.size() > kMostComps) return {};
  std::vector<Comp> comps;
  for (const Value& comp : list)
    comps.push_back({comp["compID"], comp["Nm"].text(""), comp["capturedInfo"].integer(0)});
  CompReader reader(document, comps);
  reader.add(layers);
  if (!reader.isComplete()) return {};
  Value::Array described;
  for (Comp& comp : comps)
    described.emplace_back(Value::Object{{"name", comp.name}, {"states", std::move(comp.states)}});
  return described;
}

}  // namespace pixmill::psd
