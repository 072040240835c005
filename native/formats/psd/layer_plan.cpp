#include "formats/psd/layer_plan.h"

#include <map>
#include <set>

#include "core/srgb_curve.h"
#include "formats/layered/bounds.h"
#include "formats/psd/mask.h"
#include "formats/psd/record_edits.h"
#include "formats/psd/vocabulary.h"

namespace pixmill::psd {
namespace {

using layered::hasStoredMask;
using layered::hasStoredPixels;
using layered::isGroup;
using layered::rectOf;

uint8_t byteOf(const Value& share) { return quantised<uint8_t>(static_cast<float>(share.number(1))); }
Point shiftBetween(const Rect& from, const Rect& to) { return {1.0 * to.x - from.x, 1.0 * to.y - from.y}; }

void removeMaskChannels(Record& record) {
  std::erase_if(record.channels, [](const Channel& channel) { return channel.id < Channel::kAlpha; });
  record.maskData = {};
}

class Planner {
 public:
  Planner(const PlanSettings& settings, const layered::Losses& losses) : settings_(settings), losses_(losses) {
    if (settings.original != nullptr) index(settings.original->header().layers);
  }

  std::vector<PlannedRecord> plan(const Value& layers) {
    addAll(layers);
    return std::move(planned_);
  }

 private:
  const File& file() const { return settings_.original->file(); }

  void index(const std::vector<LayerInfo>& layers) {
    for (const LayerInfo& layer : layers) {
      stored_[layer.ref["record"].integer()] = &layer;
      index(layer.children);
    }
  }

  void addAll(const Value& layers) {
    for (auto layer = layers.items().rbegin(); layer != layers.items().rend(); ++layer) {
      const auto found = stored_.find((*layer)["origin"]["record"].integer(-1));
      const LayerInfo* stored =
          found != stored_.end() && found->second->isGroup() == isGroup(*layer) ? found->second : nullptr;
      if (isGroup(*layer)) {
        add(groupEnd(stored != nullptr ? stored->ref["end"].integer(-1) : -1));
        addAll((*layer)["children"]);
      }
      add(recordFor(*layer, stored));
    }
  }

  void add(PlannedRecord planned) {
    // A copy of a layer must not share its identity.
    if (!usedOrigins_.insert(planned.origin).second) removeBlocks(planned.record, {"lyid"});
    if (!settings_.canCopyColours) {
      if (planned.pixels == nullptr) resetColourChannels(planned.record);
      planned.record.blendRanges = {};
    }
    planned_.push_back(std::move(planned));
  }

  void resetColourChannels(Record& record) const {
    std::erase_if(record.channels, [](const Channel& channel) { return channel.id >= Channel::kAlpha; });
    for (int id = settings_.colourChannels - 1; id >= Channel::kAlpha; id--) {
      record.channels.insert(record.channels.begin(), {id, {}});
    }
  }

  PlannedRecord blank() const {
    PlannedRecord planned;
    resetColourChannels(planned.record);
    return planned;
  }

  PlannedRecord groupEnd(int origin) const {
    if (origin >= 0) return {file().records[origin], origin};
    PlannedRecord end = blank();
    end.record.flags |= Record::kPixelsIrrelevant;
    setName(end.record, "</Layer group>");
    setBlock(end.record, "lsct", std::array<uint8_t, 4>{0, 0, 0, static_cast<uint8_t>(Section::GroupEnd)});
    return end;
  }

  PlannedRecord recordFor(const Value& layer, const LayerInfo* stored) const {
    const int origin = stored != nullptr ? stored->ref["record"].integer() : -1;
    PlannedRecord planned = stored != nullptr ? PlannedRecord{file().records[origin], origin} : blank();
    Record& record = planned.record;
    losses_.reportForeignParts(layer);
    planned.selected = layer["selected"].flag();
    record.opacity = byteOf(layer["opacity"]);
    record.flags = (record.flags & ~Record::kHidden) | (layer["visible"].flag(true) ? 0 : Record::kHidden);
    if (isGroup(layer) && stored == nullptr) record.flags |= Record::kPixelsIrrelevant;
    if (stored == nullptr || stored->name != layer["name"].text()) setName(record, layer["name"].text());
    if (const std::string tag = layer["tag"].text(""); tag != (stored != nullptr ? stored->tag : "")) {
      if (tag == "brown") losses_.report("the brown tag", layer, "written as orange");
      setTag(record, tag);
    }
    if (stored == nullptr || stored->blend != layer["blend"]) setBlend(layer, record);
    if (!settings_.canCopyColours && !layer["blend"]["ranges"].isNull()) losses_.report("\"Blend If\"", layer);

    const bool keepsPixels =
        stored != nullptr && hasStoredPixels(layer, *stored) && (settings_.canCopyColours || record.bounds.empty());
    if (stored != nullptr) carryOver(layer, *stored, keepsPixels, record);
    if (!keepsPixels && !isGroup(layer)) {
      resetColourChannels(record);
      record.flags &= ~Record::kPixelsIrrelevant;
      record.bounds = layer["pixels"].isNull() ? Rect{} : rectOf(layer);
      if (!record.bounds.empty()) planned.pixels = &layer;
    }
    if (!layer["mask"].isNull() && !keepsMask(layer, stored) && artboardOf(record) == nullptr) setMask(layer, planned);
    return planned;
  }

  bool keepsMask(const Value& layer, const LayerInfo* stored) const {
    return stored != nullptr && settings_.canCopyMasks && hasStoredMask(layer, *stored);
  }

  void setBlend(const Value& layer, Record& record) const {
    const Value& blend = layer["blend"];
    const auto photoshopHas = [&](std::string_view mode) {
      return std::ranges::find(kBlendModes, mode, &Term::name) != kBlendModes.end() &&
             (mode != "pass-through" || isGroup(layer));
    };
    setMode(record, losses_.nearestMode(layer, "photoshop", planned_.empty(), photoshopHas), isGroup(layer));
    record.clipping = blend["clipped"].flag() || blend["inheritsAlpha"].flag() ? 1 : 0;
    if (blend["inheritsAlpha"].flag()) losses_.report("\"inherit alpha\"", layer, "it is clipped to the layer beneath");
    setSetting(record, "iOpa", byteOf(blend["fill"]), 255);
    setSetting(record, "clbl", blend["clipAsGroup"].flag(true) ? 1 : 0, 1);
  }

  /// Moves what the stored record has beside pixels, and removes what no longer fits.
  void carryOver(const Value& layer, const LayerInfo& stored, bool keepsPixels, Record& record) const {
    const Mask storedMask(file(), file().records[stored.ref["record"].integer()]);
    const Point shift = shiftBetween(stored.bounds, rectOf(layer));
    const bool isOutlineInMask = storedMask.has(MaskPart::Kind::Vector);
    if (!keepsPixels) {
      rasterise(layer, isOutlineInMask, record);
    } else if (shift.x != 0 || shift.y != 0) {
      if (!record.bounds.empty() && !stored.isGroup()) {
        record.bounds.x += static_cast<int>(shift.x);
        record.bounds.y += static_cast<int>(shift.y);
      }
      moveContent(record, shift);
    }

    if (layer["styleScale"].isNull() && !stored.style.isNull()) {
      losses_.report("the effects", layer, "they are now pixels");
      removeBlocks(record, {"lfx2", "lmfx", "lfxs", "lrFX"});
    }
    if (const double scale = layer["styleScale"].number(1); scale != 1) scaleEffects(record, scale);

    if (storedMask.has(MaskPart::Kind::Artboard)) {
      if (!layer["mask"].isNull()) return setArtboardBounds(record, rectOf(layer["mask"]));
      return removeBlocks(record, {"artb", "artd", "abdd"});
    }
    const bool isScaled = rectOf(layer).size() != stored.bounds.size() && !stored.isGroup();
    const Point maskShift = layer["mask"].isNull() ? shift : shiftBetween(rectOf(stored.mask), rectOf(layer["mask"]));
    if (keepsMask(layer, &stored) && (!isScaled || !stored.mask.isNull())) {
      if (maskShift.x != 0 || maskShift.y != 0) moveMasks(record, maskShift);
    } else {
      dropMasks(layer, storedMask, record);
    }
    moveOutline(layer, isOutlineInMask ? maskShift : shift, record);
  }

  void rasterise(const Value& layer, bool isOutlineInMask, Record& record) const {
    const auto drop = [&](const char* what, std::initializer_list<std::string_view> keys) {
      if (record.block(keys) != nullptr) losses_.report(what, layer, "it is now pixels");
      removeBlocks(record, keys);
    };
    if (isFill(record) && !isOutlineInMask && outlineOf(record) != nullptr) {
      removeBlocks(record, {"vmsk", "vsms", "vogk"});
      // Without its outline, the rendering of it would read as a mask.
      if (hasOnlyRenderedMask(record)) removeMaskChannels(record);
    }
    drop("the text", {"TySh", "tySh"});
    drop("the smart object", {"SoLd", "SoLE", "PlLd"});
    drop("the shape or fill", {"SoCo", "GdFl", "PtFl", "vscg"});
    removeBlocks(record, {"vstk"});
    for (const Term& adjustment : kAdjustments) drop("the adjustment", {adjustment.key});
  }

  void dropMasks(const Value& layer, const Mask& storedMask, Record& record) const {
    const bool isReplaced = !layer["mask"].isNull();
    if (hasDisabledMask(record)) losses_.report("the disabled mask", layer);
    if (isReplaced && storedMask.hasSettings())
      losses_.report("the mask's density and feather", layer, "they are applied");
    if (storedMask.has(MaskPart::Kind::Vector)) {
      if (isReplaced) losses_.report("the vector mask", layer, "it is now a painted mask");
      removeBlocks(record, {"vmsk", "vsms", "vogk"});
    }
    removeMaskChannels(record);
  }

  void moveOutline(const Value& layer, Point shift, Record& record) const {
    const bool isMoved = shift.x != 0 || shift.y != 0;
    if (outlineOf(record) == nullptr || (!isMoved && settings_.canvas == file().size)) return;
    for (Block& block : record.blocks) {
      if (block.key == "vmsk" || block.key == "vsms") {
        block.data = Path::moved(block.data.span(), file().size, settings_.canvas, shift);
      }
    }
    if (!isMoved || record.block({"vogk"}) == nullptr) return;
    losses_.report("the live shape settings", layer, "it is now a plain path");
    removeBlocks(record, {"vogk"});
  }

  static void setMask(const Value& layer, PlannedRecord& planned) {
    planned.mask = &layer["mask"];
    planned.maskBounds = rectOf(layer["mask"]);
    // Beyond its pixels a mask can only be black or white.
    const double outside = layer["mask"]["outside"].number(0);
    if (outside > 0 && outside < 1) planned.maskBounds = layered::enclosing(planned.maskBounds, rectOf(layer));
    ByteWriter data;
    writeRect(planned.maskBounds, data);
    data.u8(outside < 0.5 ? 0 : 255);
    data.zeros(3);
    planned.record.maskData = SharedBytes(data.take());
    planned.record.channels.push_back({Channel::kMask, {}});
  }

  const PlanSettings& settings_;
  const layered::Losses& losses_;
  std::map<int, const LayerInfo*> stored_;
  std::set<int> usedOrigins_;
  std::vector<PlannedRecord> planned_;
};

}  // namespace

std::vector<PlannedRecord> planLayers(const Value& layers, const PlanSettings& settings,
                                      const layered::Losses& losses) {
  return Planner(settings, losses).plan(layers);
}

}  // namespace pixmill::psd
