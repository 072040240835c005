#include <bit>

#include "formats/animation/rgba_pages.h"
#include "formats/decoder_reader.h"
#include "formats/gif/block_writer.h"
#include "formats/gif/gif_decoder.h"
#include "formats/gif/gif_encoder.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

class GifReader final : public DecoderReader {
 public:
  GifReader(const Format& format, const Source& source, Context& context)
      : DecoderReader(format, source, {}, context), file_(source) {}

  /// Empty unless all frames share one.
  palette::Colours sharedPalette() const {
    GifParser parser;
    bool isShared = true;
    parser.walk(file_, [&] { isShared = isShared && !parser.hasLocalPalette(); });
    palette::Colours colours(isShared ? parser.globalColourCount() : 0);
    for (size_t i = 0; i < colours.size(); i++) colours[i] = std::bit_cast<PackedRgba>(parser.palette().colours[i]);
    return colours;
  }

 private:
  Source file_;
};

class GifFormat final : public Format {
 public:
  GifFormat()
      : Format({.name = "gif",
                .title = "GIF",
                .mimeTypes = {"image/gif"},
                .extensions = {"gif"},
                .signatures = {{0, "GIF87a"}, {0, "GIF89a"}},
                .holds = {.alpha = true, .animation = true},
                .can = {.load = true, .incremental = true, .save = true, .stream = true},
                .room = {.texts = MetadataRoom::Texts::Comments}}) {}

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return newGifDecoder(context);
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& context) const override {
    return std::make_unique<GifReader>(*this, source, context);
  }

  Intake intake(const Value& /*options*/) const override { return {.readsStrips = true}; }

  QualityRange qualityRange(const Value& options) const override {
    return {"paletteBits", 1, options["paletteBits"].integer(8) - 1};
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    RgbaPages pages(request, info(), gif::kLongestSide, context);
    gif::Encoder encoder(request.options, request.pageCount, request.loop, target, context);
    const auto* original = dynamic_cast<const GifReader*>(request.original);
    if (original != nullptr && request.options["paletteBits"].isNull()) encoder.measureBy(original->sharedPalette());
    for (int index = 0; index < request.pageCount; index++) {
      encoder.add(pages.page(index), index < std::ssize(request.delays) ? request.delays[index] : 0);
    }
    encoder.finish(request.metadata.texts);
  }
};

const RegisterFormat<GifFormat> kRegistration;

}  // namespace
}  // namespace pixmill
