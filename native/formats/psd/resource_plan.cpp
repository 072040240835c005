#include "formats/psd/resource_plan.h"

#include <cmath>

#include "formats/psd/record_edits.h"
#include "metadata/iptc.h"

namespace pixmill::psd {
namespace {

using namespace resource;
using Resources = std::vector<Resource>;

constexpr uint16_t kOldChannelLooks = 1007;
constexpr uint16_t kQuickMask = 1022;
constexpr uint16_t kWorkingPath = 1025;
constexpr uint16_t kLayerLinks = 1026;
constexpr uint16_t kGuides = 1032;
constexpr uint16_t kOldThumbnail = 1033;
constexpr uint16_t kThumbnail = 1036;
constexpr uint16_t kUntagged = 1041;
constexpr uint16_t kIndexedCount = 1046;
constexpr uint16_t kSlices = 1050;
constexpr uint16_t kSecondExif = 1059;
constexpr uint16_t kIptcDigest = 1061;
constexpr uint16_t kSpotColours = 1067;
constexpr uint16_t kEnabledLinks = 1072;
constexpr uint16_t kChannelLooks = 1077;
constexpr uint16_t kFirstPath = 2000;
constexpr uint16_t kClippingPathName = 2999;

void remove(Resources& resources, std::initializer_list<uint16_t> ids) {
  std::erase_if(resources, [&](const Resource& each) { return std::ranges::find(ids, each.id) != ids.end(); });
}

/// Empty data removes the resource.
void set(Resources& resources, uint16_t id, ByteSpan data) {
  if (data.empty()) return remove(resources, {id});
  const auto found = std::ranges::find(resources, id, &Resource::id);
  (found != resources.end() ? *found : resources.emplace_back(Resource{id})).data = SharedBytes::copyOf(data);
}

void setMetadata(Resources& resources, const Metadata& metadata, const File* original) {
  const SharedBytes iptc = iptcRecordsOf(metadata.iptc);
  if (original != nullptr && !std::ranges::equal(iptc.span(), original->resource(kIptc).span())) {
    remove(resources, {kIptcDigest});
  }
  set(resources, kIptc, iptc.span());
  // A document's own paths are kept or reported with its canvas.
  for (const ImageResource& each :
       original == nullptr ? imageResourcesIn(metadata.iptc) : std::vector<ImageResource>()) {
    if (each.id != kIptc) resources.push_back({each.id, each.data, each.name});
  }
  set(resources, kExif, metadata.exif.span());
  set(resources, kXmp, metadata.xmp.span());
  remove(resources, {kSecondExif});
  if (metadata.xDensity <= 0 || metadata.yDensity <= 0) return;

  // Each density is followed by the units that it and the size are shown in.
  const SharedBytes stored = original != nullptr ? original->resource(kResolution) : SharedBytes();
  ByteWriter out;
  for (const double density : {metadata.xDensity, metadata.yDensity}) {
    out.u32(std::lround(std::min(density, 30000.0) * 65536));
    stored.size() >= 16 ? out.bytes(stored.span().subspan(out.size(), 4)) : out.u32(0x00010001);
  }
  set(resources, kResolution, out.span());
}

void dropCanvasMarks(Resources& resources, const File& original, const layered::Losses& losses) {
  const auto isPath = [](const Resource& each) {
    return each.id == kWorkingPath || (each.id >= kFirstPath && each.id <= kClippingPathName);
  };
  if (std::erase_if(resources, isPath) > 0) losses.report("the paths, as the canvas changed");
  if (original.resource(kGuides).size() > 16) losses.report("the guides, as the canvas changed");
  // Every document has one slice, of the whole canvas, and each slice names its bounds once.
  const SharedBytes slices = original.resource(kSlices);
  const std::string_view text = textOf(slices.span());
  if (text.find("sliceID") != text.rfind("sliceID")) losses.report("the slices, as the canvas changed");
  remove(resources, {kGuides, kSlices});
}

/// Resources that hold one item for each record, or a record's index.
void followLayers(Resources& resources, const File* original, const std::vector<PlannedRecord>& layers) {
  for (const auto& [id, width, usual] : {std::tuple{kLayerLinks, 2U, 0}, std::tuple{kEnabledLinks, 1U, 1}}) {
    const SharedBytes stored = original != nullptr ? original->resource(id) : SharedBytes();
    if (stored.empty()) continue;
    ByteWriter items;
    for (const PlannedRecord& layer : layers) {
      if (layer.origin >= 0 && (layer.origin + 1) * width <= stored.size()) {
        items.bytes(stored.span().subspan(layer.origin * width, width));
      } else {
        width == 2 ? items.u16(usual) : items.u8(usual);
      }
    }
    set(resources, id, items.span());
  }

  const auto isInPlace = [&](const PlannedRecord& layer) { return layer.origin == &layer - layers.data(); };
  if (original != nullptr && layers.size() == original->records.size() && std::ranges::all_of(layers, isInPlace))
    return;
  remove(resources, {kCurrentLayer, kSelectedLayers});
  if (const auto current = std::ranges::find(layers, true, &PlannedRecord::selected); current != layers.end()) {
    ByteWriter index;
    index.u16(current - layers.begin());
    set(resources, kCurrentLayer, index.span());
  }
}

void describeChannels(Resources& resources, bool hasTransparency) {
  remove(resources,
         {kChannelNames, kUnicodeChannelNames, kChannelIds, kOldChannelLooks, kChannelLooks, kQuickMask, kSpotColours});
  if (!hasTransparency) return;
  set(resources, kChannelNames, bytesOf("\x0cTransparency"));
  set(resources, kChannelIds, std::array<uint8_t, 4>{});
}

void setVersionInfo(Resources& resources, bool isPictureReal) {
  ByteWriter info;
  info.u32(1);
  info.u8(isPictureReal ? 1 : 0);
  writeUnicode("pixmill", info);
  writeUnicode("pixmill", info);
  info.u32(1);
  set(resources, kVersionInfo, info.span());
}

}  // namespace

Resources planResources(const ResourceSettings& settings, const std::vector<PlannedRecord>& layers,
                        const Metadata& metadata, const layered::Losses& losses) {
  const File* original = settings.original;
  Resources resources = original != nullptr ? original->resources : Resources{};
  setMetadata(resources, metadata, original);
  followLayers(resources, original, layers);
  if (original != nullptr && !settings.sameCanvas) dropCanvasMarks(resources, *original, losses);
  if (!settings.sameChannels) describeChannels(resources, settings.hasTransparency);
  if (!settings.sameSpace) {
    remove(resources, {kUntagged, kIndexedCount, kTransparentIndex});
    set(resources, kProfile, settings.profile.span());
  }
  if (!settings.samePicture) {
    remove(resources, {kThumbnail, kOldThumbnail});
    setVersionInfo(resources, settings.isPictureComplete);
  }
  return resources;
}

}  // namespace pixmill::psd
