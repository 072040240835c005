#include "formats/animation/rgba_pages.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/registry.h"
#include "formats/webp/animation_encoder.h"
#include "formats/webp/webp_reader.h"

namespace pixmill::webp {
namespace {

Metadata withProfile(Metadata metadata, const SharedBytes& profile) {
  metadata.icc = profile;
  return metadata;
}

/// A GIF with no delay to speak of relies on browsers, which show it at ten frames a second. Other players do not.
int delayAsShown(int delay) { return delay <= 10 ? 100 : delay; }

class WebpFormat final : public Format {
 public:
  WebpFormat()
      : Format({.name = "webp",
                .title = "WebP",
                .mimeTypes = {"image/webp"},
                .extensions = {"webp"},
                .signatures = {{8, "WEBPVP8"}},
                .holds = {.alpha = true, .animation = true, .profile = true},
                .can = {.load = true, .save = true, .stream = true},
                .room = {.exif = MetadataRoom::Exif::Block, .xmp = true}}) {}

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return openReader(source);
  }

  Size sizeFromStart(const Source& start, Context& /*context*/) const override { return sizeAtStart(start.head()); }

  Intake intake(const Value& options) const override {
    const bool takesPlanes = EncodeOptions::from(options).takesPlanes();
    return {.readsStrips = true, .chromaStep = takesPlanes ? std::optional(Size{2, 2}) : std::nullopt};
  }

  QualityRange qualityRange(const Value& options) const override {
    return QualityRange::below(options, EncodeOptions().quality);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    request.pageCount > 1 ? saveAnimation(request, target, context) : saveStill(request, target, context);
  }

  bool rewrap(const Source& source, const Metadata& metadata, MetadataPolicy policy, Target& target) const override {
    const Container file(source);
    FileWriter writer(file.canvas, withProfile(metadata, file.metadata.icc),
                      file.isAnimated ? std::optional(file.loop) : std::nullopt, target);
    for (const StoredImage& stored : file.images) writer.add(copyOf(stored, source), stored.placing);
    for (const auto& [type, offset, length] : file.unknownChunks) {
      if (policy == MetadataPolicy::All) writer.addChunk(type, source.slice(offset, length).span());
    }
    writer.finish();
    return true;
  }

 private:
  void saveStill(const SaveRequest& request, Target& target, Context& context) const {
    Strips page = request.strips(0);
    const Size size = page->info().size;
    checkLongestSide(info(), size, kLongestSide);
    FileWriter writer(size, withProfile(request.metadata, page->info().profile), std::nullopt, target);
    const EncodeOptions options = EncodeOptions::from(request.options);
    const Image image = imageOf(std::move(page), options);
    writer.add(encodeImages({&image, 1}, options, context)[0]);
    writer.finish();
  }

  void saveAnimation(const SaveRequest& request, Target& target, Context& context) const {
    RgbaPages pages(request, info(), kLongestSide, context);
    FileWriter writer(pages.info().size, withProfile(request.metadata, pages.info().profile), request.loop, target);
    AnimationEncoder encoder(EncodeOptions::from(request.options), writer, context);
    for (int index = 0; index < request.pageCount; index++) {
      context.checkCancelled();
      const int delay = index < std::ssize(request.delays) ? request.delays[index] : 100;
      encoder.add(pages.page(index), request.original == nullptr ? delayAsShown(delay) : delay);
    }
    encoder.flush();
    writer.finish();
  }
};

const RegisterFormat<WebpFormat> kRegistration;

}  // namespace
}  // namespace pixmill::webp
