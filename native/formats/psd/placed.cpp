#include "formats/psd/placed.h"

#include <cmath>

#include "formats/layered/bounds.h"
#include "formats/layered/embedded_picture.h"
#include "formats/layered/warp.h"
#include "formats/psd/descriptor.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::psd {
namespace {

/// The control points as shares of the box around them, which is what the corners place. Null when nothing is bent.
Value meshOf(const Value& points) {
  Value::Array mesh(32);
  bool isBent = false;
  for (const size_t axis : {0, 1}) {
    std::vector<double> values;
    for (const Value& value : points[axis == 0 ? "Hrzn" : "Vrtc"].items()) values.push_back(value.number(0));
    if (values.size() != 16) return {};
    const auto [least, most] = std::ranges::minmax(values);
    if (most <= least) return {};
    for (size_t i = 0; i < 16; i++) {
      const double share = (values[i] - least) / (most - least);
      isBent |= std::abs(share - static_cast<double>(axis == 0 ? i % 4 : i / 4) / 3) > 1e-4;
      mesh[2 * i + axis] = share;
    }
  }
  return isBent ? Value(mesh) : Value();
}

}  // namespace

Value placementOf(const Record& record) {
  const Value settings = descriptorIn(record.block({"SoLd", "SoLE"}), 12);
  const Value& corners = settings["nonAffineTransform"].isNull() ? settings["Trnf"] : settings["nonAffineTransform"];
  const auto isNear = [](const Value& value) { return value.is<double>() && std::abs(value.number()) < 1e7; };
  if (corners.items().size() != 8 || !std::ranges::all_of(corners.items(), isNear)) return {};
  Value placement = Value::Object{{"id", settings["Idnt"].text("")}, {"corners", corners}};
  const Value& warp = settings["warp"];
  const std::string style = warp["warpStyle"].text("warpNone");
  if (!settings["quiltWarp"].isNull()) {
    placement.set("otherWarp", "split");
  } else if (style == "warpCustom") {
    if (Value mesh = meshOf(warp["customEnvelopeWarp"]["meshPoints"]); !mesh.isNull()) placement.set("mesh", mesh);
  } else if (style != "warpNone") {
    placement.set("otherWarp", style.substr(style.starts_with("warp") ? 4 : 0));
  }
  const Value& filters = settings["filterFX"];
  if (!filters.isNull() && filters["enab"].flag(true)) placement.set("hasFilters", true);
  return placement;
}

Rect boundsOfPlacement(const Value& placement) {
  const auto corners = layered::Warp::from(placement).corners;
  const auto [left, right] = std::ranges::minmax(corners, {}, &Point::x);
  const auto [top, bottom] = std::ranges::minmax(corners, {}, &Point::y);
  const int x = layered::coordinate(std::floor(left.x));
  const int y = layered::coordinate(std::floor(top.y));
  return {x, y, layered::coordinate(std::ceil(right.x)) - x, layered::coordinate(std::ceil(bottom.y)) - y};
}

bool canDrawPlaced(const Document& document, const Value& placement) {
  return !placement.isNull() && placement["otherWarp"].isNull() && placement["hasFilters"].isNull() &&
         document.placedFiles.canOpen(placement["id"].text());
}

VImage placedPicture(const Document& document, const Value& placement, const Rect& area, Size size, Context& context) {
  layered::Warp warp = layered::Warp::from(placement);
  for (Point& corner : warp.corners) {
    corner = {(corner.x - area.x) * size.width / area.width, (corner.y - area.y) * size.height / area.height};
  }
  const Size natural = warp.naturalSize();
  context.checkSize(natural);
  VImage source = document.placedFiles.picture(placement["id"].text(), natural, context);
  if (source.is_null()) return {};
  source = toProfile(withDepth(source, document.space.depth() > 8 ? 16 : 8), document.space.profile().span(), context);
  return layered::warped(layered::scaledTo(source, natural), warp, size, context);
}

}  // namespace pixmill::psd
