#include "formats/kra/kra_reader.h"

#include <glib.h>

#include "formats/kra/tiles.h"
#include "formats/layered/bounds.h"
#include "formats/layered/embedded_picture.h"
#include "formats/layered/krita_modes.h"
#include "formats/layered/xml.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::kra {
namespace {

using layered::coordinate;
using layered::XmlElement;
using layered::ZipMember;

constexpr std::array<std::string_view, 9> kColourLabels{"",      "blue", "green",  "yellow", "orange",
                                                        "brown", "red",  "violet", "gray"};
constexpr PixelFormat kMaskFormat{.hasAlpha = false};

bool isVisible(const XmlElement& node) { return node["visible"] != "0" && node["visible"] != "false"; }
std::string_view typeOf(const XmlElement& node) {
  return node["nodetype"].empty() ? node["layertype"] : node["nodetype"];
}

/// Old versions wrote these two names in capitals.
const XmlElement& listIn(const XmlElement& parent, std::string_view name, std::string_view oldName) {
  return parent.child(parent.child(name).name.empty() ? oldName : name);
}
const XmlElement& layerListOf(const XmlElement& parent) { return listIn(parent, "layers", "LAYERS"); }
const XmlElement& maskListOf(const XmlElement& layer) { return listIn(layer, "masks", "MASKS"); }

bool isTransparencyMask(const XmlElement& mask) { return isVisible(mask) && typeOf(mask) == "transparencymask"; }

void describeBlend(const XmlElement& node, LayerInfo& layer) {
  const std::string_view stored = node["compositeop"].empty() ? "normal" : node["compositeop"];
  const auto known = std::ranges::find(layered::kKritaModes, stored, &layered::ModeName::stored);
  const bool isKnown = known != layered::kKritaModes.end();
  const bool passes = layer.isGroup() && node["passthrough"] == "1";
  if (!isKnown && !passes) layer.unrendered.push_back({"blend-mode", std::string(stored)});
  layer.blend = Value::Object{{"mode", passes    ? "pass-through"
                                       : isKnown ? known->mode
                                                 : "normal"},
                              {"program", "krita"}};
  const std::string_view channels = passes ? "" : node["channelflags"];
  if (channels.ends_with('0')) layer.blend.set("inheritsAlpha", true);
  if (!channels.empty() && channels.find('0') < channels.size() - 1) {
    layer.unrendered.push_back({"blend-of-channels"});
  }
}

/// Every layer has the size of the canvas, since its own extent is known only from its pixels.
class KraReader final : public Reader {
 public:
  KraReader(const Source& source, Context& context)
      : archive_(source), root_(readXml(archive_.at("maindoc.xml"))), image_(root_.child("IMAGE")) {
    header_.size = {coordinate(image_.number("width", 0)), coordinate(image_.number("height", 0))};
    context.checkSize(header_.size);
    const PixelFormat format = PixelFormat::named(image_["colorspacename"]).value_or(PixelFormat{ColourModel::Rgb});
    header_.model = format.model;
    header_.depth = format.sampleBytes() * 8;
    header_.hasAlpha = true;
    header_.metadata.xDensity = std::clamp(image_.number("x-res", 0), 0.0, 1e6);
    header_.metadata.yDensity = std::clamp(image_.number("y-res", 0), 0.0, 1e6);
    findFolder();
    indexByUuid(image_);
    header_.layers = layersIn(image_, 0);
    if (hasBackground(format) && !header_.layers.empty()) {
      header_.layers.back().unrendered.push_back({"background-color"});
    }
    const ZipMember* merged = archive_.find("mergedimage.png");
    header_.hasStoredComposite = merged != nullptr && layered::shapeOf(archive_, *merged, context).size == header_.size;
  }

  const Header& header() const override { return header_; }

  VImage load(const LoadRequest& /*request*/, Context& context) const override {
    if (!header_.hasStoredComposite) return layered::transparentPicture(header_.size);
    return layered::loadEmbedded(archive_, archive_.at("mergedimage.png"), header_.size, context);
  }

  VImage loadLayer(const Value& ref, Context& context) const override {
    const XmlElement& node = *layered::referredTo(nodes_, ref["node"].integer());
    if (ref["mask"].flag()) return maskOf(node, context);
    if (typeOf(node) == "shapelayer") return drawingOf(node, context);
    const XmlElement* painted = paintLayerOf(node);
    const std::optional<PixelFormat> format = painted != nullptr ? formatOf(*painted) : std::nullopt;
    if (!format) throw layered::changedError();
    Tiles tiles = tilesOf(*painted, "", *format);
    if (painted != &node) {
      tiles.x += coordinate(node.number("x", 0));
      tiles.y += coordinate(node.number("y", 0));
    }
    VImage picture = pictureOf(tiles, header_.size, context);
    if (format->model == ColourModel::Lab) return picture;
    const SharedBytes own = readIfThere(pathOf(*painted) + ".icc");
    return withProfile(picture, own.span(), context);
  }

 private:
  XmlElement readXml(const ZipMember& member) const {
    return layered::parseXml(archive_.read(member, layered::kLargestXml).span());
  }

  SharedBytes readIfThere(const std::string& name) const {
    const ZipMember* member = archive_.find(name);
    return member == nullptr ? SharedBytes() : archive_.read(*member, layered::kLargestXml);
  }

  /// It is named after the image, but not always in the same encoding.
  void findFolder() {
    for (const auto& [name, member] : archive_.members()) {
      const size_t at = name.rfind("layers/layer");
      if (at != std::string::npos) folder_ = name.substr(0, at) + "layers/";
    }
  }

  std::string pathOf(const XmlElement& node) const { return folder_ + std::string(node["filename"]); }

  void indexByUuid(const XmlElement& parent) {
    for (const XmlElement& node : layerListOf(parent).children) {
      byUuid_.emplace(node["uuid"], &node);
      indexByUuid(node);
    }
  }

  bool hasBackground(const PixelFormat& format) const {
    std::string colour(image_.child("ProjectionBackgroundColor")["ColorData"]);
    gsize length = 0;
    if (colour.size() >= 4) g_base64_decode_inplace(colour.data(), &length);
    return std::cmp_equal(length, format.pixelBytes()) && colour[length - 1] != 0;
  }

  std::optional<PixelFormat> formatOf(const XmlElement& layer) const {
    return PixelFormat::named((layer["colorspacename"].empty() ? image_ : layer)["colorspacename"]);
  }

  /// The layer itself, or the one that it is a clone of. Null when that is more than plain pixels.
  const XmlElement* paintLayerOf(const XmlElement& node) const {
    if (typeOf(node) == "paintlayer") return &node;
    const auto source = byUuid_.find(node["clonefromuuid"]);
    if (typeOf(node) != "clonelayer" || source == byUuid_.end()) return nullptr;
    return typeOf(*source->second) == "paintlayer" && maskListOf(*source->second).children.empty() ? source->second
                                                                                                   : nullptr;
  }

  std::vector<LayerInfo> layersIn(const XmlElement& parent, size_t depth) {
    layered::checkGroupDepth(depth);
    std::vector<LayerInfo> layers;
    for (const XmlElement& node : layerListOf(parent).children) {
      if (node.name == "layer" && !typeOf(node).ends_with("mask") && typeOf(node) != "referenceimages") {
        layers.push_back(describe(node, depth));
      }
    }
    return layers;
  }

  LayerInfo describe(const XmlElement& node, size_t depth) {
    LayerInfo layer;
    layer.name = node["name"];
    if (typeOf(node) == "grouplayer") layer.kind = LayerKind::Group;
    layer.visible = isVisible(node);
    layer.selected = node["selected"] == "true";
    layer.opacity = std::clamp(node.number("opacity", 255) / 255, 0.0, 1.0);
    const double label = node.number("colorlabel", 0);
    if (label >= 0 && label < kColourLabels.size()) layer.tag = kColourLabels[static_cast<size_t>(label)];
    layer.ref.set("node", nodes_.size());
    nodes_.push_back(&node);
    describeBlend(node, layer);
    describeMasks(node, layer);
    if (!node["layerstyle"].empty()) layer.unrendered.push_back({"effects"});
    if (layer.isGroup()) {
      layer.children = layersIn(node, depth + 1);
      for (const LayerInfo& child : layer.children) layer.bounds = layered::enclosing(layer.bounds, child.bounds);
    } else if (std::optional<Unrendered> obstacle = obstacleIn(node)) {
      layer.unrendered.push_back(std::move(*obstacle));
    } else {
      layer.bounds = {0, 0, header_.size.width, header_.size.height};
    }
    return layer;
  }

  /// Why the layer has no pixels to give, if it has none.
  std::optional<Unrendered> obstacleIn(const XmlElement& node) const {
    const std::string_view type = typeOf(node);
    if (const XmlElement* painted = paintLayerOf(node)) {
      if (formatOf(*painted)) return {};
      return Unrendered{"color-space", std::string((*painted)["colorspacename"])};
    }
    if (type == "shapelayer") {
      if (archive_.find(pathOf(node) + ".shapelayer/content.svg") != nullptr) return {};
      return Unrendered{"layer-type", "vector"};
    }
    if (type == "adjustmentlayer") return Unrendered{"layer-type", "filter"};
    if (type == "generatorlayer") return Unrendered{"layer-type", "fill"};
    if (type == "filelayer") return Unrendered{"layer-type", "file"};
    return Unrendered{type == "clonelayer" ? "clone" : "unknown-layer-type"};
  }

  void describeMasks(const XmlElement& node, LayerInfo& layer) const {
    for (const XmlElement& mask : maskListOf(node).children) {
      const std::string_view type = typeOf(mask);
      if (isTransparencyMask(mask)) {
        layer.mask = Value::Object{{"x", 0}, {"y", 0}, {"width", header_.size.width}, {"height", header_.size.height}};
        layer.mask.set("outside", 1);
        layer.mask.set("ref", Value::Object{{"node", layer.ref["node"]}, {"mask", true}});
      } else if (isVisible(mask) && type != "selectionmask") {
        layer.unrendered.push_back({"mask-type", std::string(type.substr(0, type.rfind("mask")))});
      }
    }
  }

  VImage drawingOf(const XmlElement& node, Context& context) const {
    const ZipMember& svg = archive_.at(pathOf(node) + ".shapelayer/content.svg");
    if (textOf(archive_.read(svg, layered::kLargestXml).span()).find("<text") != std::string_view::npos) {
      context.warn("layer \"" + std::string(node["name"]) +
                   "\": its text is drawn with this machine's fonts, and may differ from Krita's");
    }
    return layered::loadEmbedded(archive_, svg, header_.size, context);
  }

  VImage maskOf(const XmlElement& node, Context& context) const {
    VImage product;
    for (const XmlElement& mask : maskListOf(node).children) {
      if (!isTransparencyMask(mask)) continue;
      const VImage own = pictureOf(tilesOf(mask, ".pixelselection", kMaskFormat), header_.size, context);
      product = product.is_null() ? own : inMemory(withDepth(product * (own / (255 * 255)), 8), context);
    }
    if (product.is_null()) throw layered::changedError();
    return product;
  }

  /// Of an animated layer, the key frame that showed when the document was saved.
  XmlElement keyframeOf(const XmlElement& node) const {
    const ZipMember* member = archive_.find(folder_ + std::string(node["keyframes"]));
    if (node["keyframes"].empty() || member == nullptr) return {};
    const double now = image_.child("animation").child("currentTime").number("value", 0);
    const XmlElement channels = readXml(*member);
    const XmlElement* latest = nullptr;
    for (const XmlElement& channel : channels.children) {
      for (const XmlElement& key : channel.children) {
        const double time = key.number("time", 0);
        if (channel["name"] != "content" || time > now) continue;
        if (latest == nullptr || time >= latest->number("time", 0)) latest = &key;
      }
    }
    return latest != nullptr ? *latest : XmlElement{};
  }

  Tiles tilesOf(const XmlElement& node, const char* suffix, const PixelFormat& format) const {
    const XmlElement key = keyframeOf(node);
    const std::string path = key["frame"].empty() ? pathOf(node) + suffix : folder_ + std::string(key["frame"]);
    const XmlElement& offset = key["frame"].empty() ? node : key.child("offset");
    // A layer may reach beyond the canvas, but not without bound.
    const uint64_t most = (uint64_t{256} << 20) + 4 * header_.size.area() * format.pixelBytes();
    return {archive_.read(archive_.at(path), most), readIfThere(path + ".defaultpixel"), format,
            coordinate(offset.number("x", 0)), coordinate(offset.number("y", 0))};
  }

  layered::ZipReader archive_;
  XmlElement root_;
  const XmlElement& image_;
  std::string folder_;
  std::map<std::string_view, const XmlElement*> byUuid_;
  std::vector<const XmlElement*> nodes_;
  Header header_;
};

}  // namespace

std::unique_ptr<Reader> openReader(const Source& source, Context& context) {
  return std::make_unique<KraReader>(source, context);
}

}  // namespace pixmill::kra
