#include "formats/aseprite/frame_painter.h"
#include "formats/layered/bounds.h"
#include "formats/registry.h"
#include "picture/colour.h"

namespace pixmill::aseprite {
namespace {

/// The frames are an animation, and the layers are the cels of the first.
class AsepriteReader final : public Reader {
 public:
  explicit AsepriteReader(const Source& source) : source_(source), sprite_(parseSprite(source)) {
    header_.size = sprite_.size;
    header_.model = sprite_.pixelBytes == 2 ? ColourModel::Grey : ColourModel::Rgb;
    header_.hasAlpha = true;
    header_.indexed = sprite_.pixelBytes == 1;
    header_.frames = static_cast<int>(sprite_.frames.size());
    for (size_t i = 0; i < sprite_.frames.size() && header_.frames > 1; i++) {
      header_.delays.push_back(sprite_.frames[i].milliseconds);
    }
    header_.layers = describe(sprite_.topLevel);
    header_.hasStoredComposite = true;
    header_.metadata.icc = sprite_.profile;
  }

  const Header& header() const override { return header_; }

  VImage load(const LoadRequest& request, Context& context) const override {
    const FramePainter painter(source_, sprite_, layered::referredTo(sprite_.frames, request.frame), context);
    return pictureOf(painter.picture(), sprite_.size, context);
  }

  VImage loadLayer(const Value& ref, Context& context) const override {
    const Frame& first = sprite_.frames[0];
    const auto cel = first.cels.find(ref.integer());
    if (cel == first.cels.end() || cel->second.bounds.empty()) throw layered::changedError();
    return pictureOf(FramePainter(source_, sprite_, first, context).celOf(cel->first), cel->second.bounds.size(),
                     context);
  }

 private:
  VImage pictureOf(Buffer rgba, Size size, Context& context) const {
    return withProfile(pictureFrom(SharedBytes(std::move(rgba)), size, 4, VIPS_FORMAT_UCHAR), sprite_.profile.span(),
                       context);
  }

  std::vector<LayerInfo> describe(const std::vector<int>& indices) const {
    std::vector<LayerInfo> layers;
    for (auto index = indices.rbegin(); index != indices.rend(); ++index) {
      const Layer& stored = sprite_.layers[*index];
      LayerInfo& layer = layers.emplace_back();
      layer.name = stored.name;
      if (stored.isGroup) layer.kind = LayerKind::Group;
      layer.visible = stored.isVisible;
      layer.opacity = stored.opacity / 255.0;
      const bool passes = stored.isGroup && !sprite_.isolatesGroups;
      layer.blend = Value::Object{{"mode", passes ? "pass-through" : kModeNames[stored.mode]}, {"program", "aseprite"}};
      layer.ref = *index;
      layer.children = describe(stored.children);
      for (const LayerInfo& child : layer.children) layer.bounds = layered::enclosing(layer.bounds, child.bounds);
      const auto cel = sprite_.frames[0].cels.find(*index);
      if (!stored.isGroup && cel != sprite_.frames[0].cels.end()) describeCel(stored, cel->second, layer);
    }
    return layers;
  }

  void describeCel(const Layer& stored, const Cel& cel, LayerInfo& layer) const {
    layer.opacity = scaled(cel.opacity, stored.opacity) / 255.0;
    if (cel.zIndex != 0) layer.unrendered.push_back({"z-index"});
    if (isDrawable(sprite_, stored, cel)) {
      layer.bounds = cel.bounds;
    } else {
      layer.unrendered.push_back({"external-tiles"});
    }
  }

  Source source_;
  Sprite sprite_;
  Header header_;
};

class AsepriteFormat final : public Format {
 public:
  AsepriteFormat()
      : Format({.name = "aseprite",
                .title = "Aseprite",
                .mimeTypes = {"image/x-aseprite"},
                .extensions = {"aseprite", "ase"},
                .signatures = {{4, "\xE0\xA5"}},
                .holds = {.alpha = true, .layers = true, .animation = true, .profile = true, .grey = true},
                .can = {.load = true}}) {}

  /// Two bytes match by chance, so the first frame's signature must be there too.
  Match sniff(ByteSpan head) const override {
    if (Format::sniff(head) == Match::No) return Match::No;
    return head.size() >= 134 && head[132] == 0xFA && head[133] == 0xF1 ? Match::Yes : Match::Maybe;
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return std::make_unique<AsepriteReader>(source);
  }
};

const RegisterFormat<AsepriteFormat> kRegistration;

}  // namespace
}  // namespace pixmill::aseprite
