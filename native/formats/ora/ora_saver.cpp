#include "formats/ora/ora_saver.h"

#include <set>

#include "formats/layered/output_layer.h"
#include "formats/layered/zip_writer.h"
#include "formats/ora/composite_ops.h"
#include "formats/ora/ora_reader.h"
#include "formats/registry.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "picture/strips.h"

namespace pixmill::ora {
namespace {

using layered::isGroup;
using layered::rectOf;
using layered::XmlElement;

constexpr int kThumbnailSide = 256;
constexpr const char* kMerged = "mergedimage.png";
constexpr const char* kThumbnail = "Thumbnails/thumbnail.png";

/// What OpenRaster cannot express, and so goes into the alpha of the layers beneath: masks, and bases of clipping.
struct Cutters {
  std::vector<const Value*> masks;
  std::vector<const Value*> bases;

  bool empty() const { return masks.empty() && bases.empty(); }
};

void collectSources(const XmlElement& element, const layered::ZipReader& archive, std::set<std::string>& names) {
  if (const layered::ZipMember* member = archive.find(element["src"]); member != nullptr && isLayerElement(element)) {
    names.insert(member->name);
  }
  for (const XmlElement& child : element.children) collectSources(child, archive, names);
}

/// An element with all that it has but its layers.
XmlElement shellOf(const XmlElement& element) {
  XmlElement shell{element.name, element.attributes, {}, element.text};
  for (const XmlElement& child : element.children) {
    if (!isLayerElement(child)) shell.children.push_back(child);
  }
  return shell;
}

class Saver {
 public:
  Saver(const SaveRequest& request, Target& target, Context& context)
      : request_(request),
        context_(context),
        losses_(request),
        original_(request.layers.isNull() ? nullptr : dynamic_cast<const OraReader*>(request.original)),
        zip_(target) {}

  void save() {
    if (request_.original != nullptr && original_ == nullptr && request_.original->header().layers.size() > 1) {
      losses_.report("the layers (edit-layers keeps them)");
    }
    flat_ = inMemory(request_.page(0), context_);
    const Value tree = layered::treeToSave(request_, sizeOf(flat_));
    zip_.store("mimetype", bytesOf(kMimeType));
    if (original_ != nullptr) copyOtherMembers();

    XmlElement image = original_ != nullptr ? shellOf(original_->image()) : XmlElement{"image"};
    XmlElement stack = original_ != nullptr ? shellOf(original_->image().child("stack")) : XmlElement{};
    stack.name = "stack";
    // An archive has at most 65,534 members.
    layered::checkTree(tree, {.format = "OpenRaster", .most = 65'000});
    addLayers(tree["layers"], {}, stack);
    image.children.insert(image.children.begin(), std::move(stack));
    describeImage(image);
    const std::string xml = layered::writeXml(image);
    if (xml.size() > layered::kLargestXml) {
      throw Error(ErrorCode::LimitExceeded,
                  "the names and settings of its layers are past 16 MB; write XCF or PSD instead");
    }
    zip_.store("stack.xml", bytesOf(xml));
    if (keepsMerged(tree)) {
      zip_.copy(original_->archive(), original_->archive().at(kMerged));
    } else {
      storePng(kMerged, flat_, request_.metadata);
    }
    const VImage small = flat_.thumbnail_image(kThumbnailSide, VImage::option()->set("size", VIPS_SIZE_DOWN));
    storePng(kThumbnail, withDepth(toSrgb(small, context_), 8), {});
    zip_.finish();
  }

 private:
  /// The program that wrote it may have drawn what we cannot. It may also hold metadata.
  bool keepsMerged(const Value& tree) const {
    return original_ != nullptr && original_->header().hasStoredComposite && tree["sameCanvas"].flag() &&
           tree["metadata"].text("") == "all" && layered::looksAsStored(tree["layers"], original_->header().layers);
  }

  void describeImage(XmlElement& image) const {
    if (original_ == nullptr) image.set("version", "0.0.5");
    image.set("w", flat_.width());
    image.set("h", flat_.height());
    if (request_.metadata.xDensity <= 0 || request_.metadata.yDensity <= 0) return;
    image.set("xres", std::max(1.0, std::round(request_.metadata.xDensity)));
    image.set("yres", std::max(1.0, std::round(request_.metadata.yDensity)));
  }

  /// Stroke maps, settings and the like, which kept attributes may name.
  void copyOtherMembers() {
    const layered::ZipReader& archive = original_->archive();
    std::set<std::string> rewritten{"mimetype", "stack.xml", kMerged, kThumbnail};
    collectSources(original_->image(), archive, rewritten);
    for (const auto& [name, member] : archive.members()) {
      if (!rewritten.contains(name) && !name.empty() && !name.ends_with('/')) zip_.copy(archive, member);
    }
  }

  void addLayers(const Value& layers, const Cutters& inherited, XmlElement& stack) {
    const Value::Array& items = layers.items();
    for (auto layer = items.begin(); layer != items.end(); ++layer) {
      Cutters cutters = inherited;
      if (!(*layer)["mask"].isNull()) {
        losses_.report("the mask", *layer, "it is applied to the pixels");
        cutters.masks.push_back(&(*layer)["mask"]);
      }
      const auto base =
          std::find_if(layer, items.end(), [](const Value& each) { return !each["blend"]["clipped"].flag(); });
      if (base != layer && base != items.end()) {
        losses_.report("the clipping", *layer, "it is applied to the pixels");
        cutters.bases.push_back(&*base);
      }
      stack.children.push_back(elementFor(*layer, cutters, layer + 1 == items.end()));
    }
  }

  XmlElement elementFor(const Value& layer, const Cutters& cutters, bool isLowest) {
    context_.checkCancelled();
    const bool hasOrigin = original_ != nullptr && !layer["origin"].isNull();
    const OraReader::Entry* origin = hasOrigin ? &original_->entry(layer["origin"]) : nullptr;
    if (origin != nullptr && (origin->element->name == "stack") != isGroup(layer)) origin = nullptr;
    XmlElement element = origin != nullptr ? shellOf(*origin->element) : XmlElement{isGroup(layer) ? "stack" : "layer"};
    losses_.reportForeignParts(layer);
    if (!layer["tag"].isNull()) losses_.report("the colour tag", layer);

    element.set("name", layer["name"].text());
    element.set("visibility", layer["visible"].flag(true) ? "visible" : "hidden");
    element.set("opacity", layer["opacity"].number(1) * layer["blend"]["fill"].number(1));
    layer["selected"].flag() ? element.set("selected", "true") : element.remove("selected");
    if (origin == nullptr || origin->blend != layer["blend"]) setBlend(layer, isLowest, element);
    if (isGroup(layer)) {
      addLayers(layer["children"], cutters, element);
    } else if (origin == nullptr || origin->member != nullptr || !layer["pixels"].isNull()) {
      setPixels(layer, cutters, origin, element);
    }
    return element;
  }

  void setBlend(const Value& layer, bool isLowest, XmlElement& element) const {
    const Value& blend = layer["blend"];
    const std::string mode = losses_.nearestMode(layer, "w3c", isLowest, [&](std::string_view name) {
      return name == "pass-through" || !compositeOpOf(name).empty();
    });
    const bool passes = mode == "pass-through";
    element.set("composite-op", compositeOpOf(passes ? "normal" : mode));
    blend["inheritsAlpha"].flag() ? element.set("alpha-preserve", "true") : element.remove("alpha-preserve");
    if (isGroup(layer)) element.set("isolation", passes ? "auto" : "isolate");
    if (passes && layer["opacity"].number(1) < 1) losses_.report("pass-through with an opacity", layer);
    if (!blend["background"].isNull()) losses_.report("the artboard's background", layer);
    for (const char* setting : {"ranges", "lockedChannels", "knockout"}) {
      if (!blend[setting].isNull()) losses_.report("the advanced blending", layer);
    }
  }

  void setPixels(const Value& layer, const Cutters& cutters, const OraReader::Entry* origin, XmlElement& element) {
    element.set("x", rectOf(layer).x);
    element.set("y", rectOf(layer).y);
    const bool isUnedited = original_ != nullptr && !layer["ref"].isNull() && cutters.empty();
    if (const layered::ZipMember* member = isUnedited ? original_->entry(layer["ref"]).member : nullptr) {
      if (copied_.insert(member).second && member->name != kMerged) zip_.copy(original_->archive(), *member);
      if (member->name != kMerged) return element.set("src", member->name);
    }
    if (origin != nullptr && !origin->shape.isPng) losses_.report("the drawing or text", layer, "it is now pixels");
    if (element.name != "layer") element = {"layer", element.attributes};
    // MyPaint's record of the strokes would no longer fit.
    std::erase_if(element.attributes, [&](const auto& attribute) {
      const bool isStrokeMap = attribute.first.starts_with("mypaint_strokemap");
      if (isStrokeMap) losses_.report("the stroke map", layer);
      return isStrokeMap;
    });
    const std::string name = unusedName();
    storePng(name, layer["pixels"].isNull() ? layered::transparentPicture({1, 1}) : cut(layer, cutters), {});
    element.set("src", name);
  }

  std::string unusedName() {
    while (true) {
      std::string name = "data/layer" + std::to_string(++named_) + ".png";
      if (original_ == nullptr || original_->archive().find(name) == nullptr) return name;
    }
  }

  VImage pixelsOf(const Value& placed) const {
    const int index = placed["pixels"].integer();
    return index == layered::kFlatPicture ? flat_ : request_.layerPixels(index);
  }

  VImage cut(const Value& layer, const Cutters& cutters) const {
    VImage picture = pixelsOf(layer);
    if (cutters.empty()) return picture;
    picture = withAlpha(picture);
    VImage alpha = picture[picture.bands() - 1];
    for (const Value* mask : cutters.masks) alpha = alpha * maskOver(*mask, rectOf(layer));
    for (const Value* base : cutters.bases) alpha = alpha * coverageOver(*base, rectOf(layer));
    return withoutAlpha(picture).bandjoin((alpha + 0.5).cast(picture.format()));
  }

  VImage maskOver(const Value& mask, const Rect& area) const {
    const VImage picture = inMemory(pixelsOf(mask), context_);
    return layered::seenThrough(picture[0] / fullScaleOf(picture), rectOf(mask), area, mask["outside"].number(0));
  }

  /// How much of each pixel of `area` a layer or group covers, from 0 to 1.
  VImage coverageOver(const Value& layer, const Rect& area) const {
    VImage covered = VImage::black(area.width, area.height);
    if (!layer["visible"].flag(true)) return covered;
    if (!layer["pixels"].isNull()) {
      const VImage picture = withAlpha(inMemory(pixelsOf(layer), context_));
      covered = layered::seenThrough(picture[picture.bands() - 1] / fullScaleOf(picture), rectOf(layer), area, 0);
    }
    for (const Value& child : layer["children"].items()) {
      if (!child["blend"]["clipped"].flag()) covered = covered + (1 - covered) * coverageOver(child, area);
    }
    if (!layer["mask"].isNull()) covered = covered * maskOver(layer["mask"], area);
    return covered * layer["opacity"].number(1);
  }

  void storePng(const std::string& name, const VImage& picture, const Metadata& metadata) {
    SaveRequest png;
    png.strips = [&](int /*index*/) { return stripsOf(picture, context_); };
    // GIMP takes each layer into the first one's mode, so a palette or grey would spoil the others.
    png.options.set("reduce", false);
    png.metadata = metadata;
    Target bytes;
    formatNamed("png")->save(png, bytes, context_);
    zip_.store(name, bytes.take().span());
  }

  const SaveRequest& request_;
  Context& context_;
  layered::Losses losses_;
  const OraReader* original_;
  layered::ZipWriter zip_;
  VImage flat_;
  std::set<const layered::ZipMember*> copied_;
  int named_ = 0;
};

}  // namespace

void save(const SaveRequest& request, Target& target, Context& context) { Saver(request, target, context).save(); }

}  // namespace pixmill::ora
