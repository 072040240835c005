#include "metadata/regions.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/content_kind.h"
#include "core/unicode.h"

namespace pixmill {
namespace {

struct Box {
  Point middle;
  double width = 0;
  double height = 0;

  double left() const { return middle.x - width / 2; }
  double top() const { return middle.y - height / 2; }
};

/// The upright box around the mapped one, cut to the picture. Empty when its middle lies outside.
std::optional<Box> mapped(const Box& box, const PointMap& map) {
  const Point middle = map(box.middle);
  if (!(middle.x >= 0 && middle.x <= 1 && middle.y >= 0 && middle.y <= 1)) return {};
  const double across = (std::abs(map.xx * box.width) + std::abs(map.xy * box.height)) / 2;
  const double down = (std::abs(map.yx * box.width) + std::abs(map.yy * box.height)) / 2;
  const Point first{std::max(0.0, middle.x - across), std::max(0.0, middle.y - down)};
  const Point last{std::min(1.0, middle.x + across), std::min(1.0, middle.y + down)};
  return Box{{(first.x + last.x) / 2, (first.y + last.y) / 2}, last.x - first.x, last.y - first.y};
}

// Each mover gives false for a region that has no place any more.

bool moveMwgRegion(XmpNode& region, const PointMap& map) {
  XmpNode* area = region.find("mwg-rs:Area");
  if (area == nullptr) return false;
  const auto value = [&](const char* name) { return area->number(name).value_or(0); };
  const auto box = mapped({{value("stArea:x"), value("stArea:y")}, value("stArea:w"), value("stArea:h")}, map);
  if (!box) return false;
  area->update("stArea:x", box->middle.x);
  area->update("stArea:y", box->middle.y);
  area->update("stArea:w", box->width);
  area->update("stArea:h", box->height);
  area->update("stArea:d", value("stArea:d") * std::hypot(map.xx, map.yx));
  return true;
}

/// Windows has "left, top, width, height" in one text.
bool moveWindowsRegion(XmpNode& region, const PointMap& map) {
  XmpNode* rectangle = region.find("MPReg:Rectangle");
  if (rectangle == nullptr) return true;
  std::array<double, 4> parts{};
  std::string_view rest = rectangle->text;
  for (double& part : parts) {
    const size_t end = std::min(rest.find(','), rest.size());
    part = numberOf(trimmed(rest.substr(0, end))).value_or(0);
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  const auto box = mapped({{parts[0] + parts[2] / 2, parts[1] + parts[3] / 2}, parts[2], parts[3]}, map);
  if (!box) return false;
  rectangle->text = decimalOf(box->left()) + ", " + decimalOf(box->top()) + ", " + decimalOf(box->width) + ", " +
                    decimalOf(box->height);
  return true;
}

/// Says whether any region is left.
bool moveAll(XmpNode* list, const PointMap& map, bool (*move)(XmpNode& region, const PointMap& map)) {
  if (list == nullptr) return false;
  std::vector<XmpNode> kept;
  for (XmpNode& region : list->children) {
    if (move(region, map)) kept.push_back(std::move(region));
  }
  list->children = std::move(kept);
  return !list->children.empty();
}

void followWithFaces(const PixelChange& change, Xmp& xmp, Ledger& losses) {
  if (XmpNode* regions = xmp.find("mwg-rs:Regions")) {
    if (XmpNode* size = regions->find("mwg-rs:AppliedToDimensions")) {
      size->update("stDim:w", change.size.width);
      size->update("stDim:h", change.size.height);
    }
  }
  const bool staysInPlace = change.map == PointMap();
  bool wasLost = !(staysInPlace && change.isSamePicture) && xmp.remove("Iptc4xmpExt:ImageRegion");
  for (const auto& [name, list, move] : {std::tuple{"mwg-rs:Regions", "mwg-rs:RegionList", &moveMwgRegion},
                                         std::tuple{"MP:RegionInfo", "MPRI:Regions", &moveWindowsRegion}}) {
    XmpNode* regions = xmp.find(name);
    if (regions == nullptr || staysInPlace) continue;
    wasLost |= !change.map;
    if (!change.map || !moveAll(regions->find(list), *change.map, move)) xmp.remove(name);
  }
  if (wasLost) losses.add(ContentKind::Metadata, "the faces or regions that were marked on it");
}

/// Photo Sphere XMP gives the size of the picture, that of the whole sphere at the same scale, and where one lies on
/// the other.
void followWithPanorama(const PixelChange& change, Xmp& xmp, Ledger& losses) {
  const auto isPanorama = [](const XmpNode& property) { return property.prefix() == "GPano"; };
  if (std::ranges::none_of(xmp.children, isPanorama)) return;
  const bool statesArea =
      xmp.number("GPano:CroppedAreaImageWidthPixels") > 0 && xmp.number("GPano:CroppedAreaImageHeightPixels") > 0;
  if (!change.map || !change.map->keepsDirections() || (!statesArea && change.map != PointMap())) {
    std::erase_if(xmp.children, isPanorama);
    return losses.add(ContentKind::Metadata, "its marking as a panorama, which the new shape would belie");
  }
  if (!statesArea) return;
  const auto follow = [&](const std::string& side, const std::string& edge, int length, double factor, double shift) {
    const std::string own = "GPano:CroppedAreaImage" + side + "Pixels";
    const std::string whole = "GPano:FullPano" + side + "Pixels";
    const std::string offset = "GPano:CroppedArea" + edge + "Pixels";
    const double scale = length * factor / xmp.number(own).value_or(1);
    xmp.update(own, length);
    xmp.update(whole, std::round(xmp.number(whole).value_or(0) * scale));
    xmp.update(offset, std::round(xmp.number(offset).value_or(0) * scale - shift * length));
  };
  follow("Width", "Left", change.size.width, change.map->xx, change.map->x0);
  follow("Height", "Top", change.size.height, change.map->yy, change.map->y0);
}

}  // namespace

void followWithRegions(const PixelChange& change, Xmp& xmp, Ledger& losses) {
  followWithFaces(change, xmp, losses);
  followWithPanorama(change, xmp, losses);
}

}  // namespace pixmill
