#include <algorithm>

#include "formats/jpeg/description.h"
#include "formats/jpeg/incremental_decoder.h"
#include "formats/jpeg/lossless.h"
#include "formats/jpeg/plane_encoder.h"
#include "formats/jpeg/plane_strips.h"
#include "formats/jpeg/reduction.h"
#include "formats/jpeg/rewrap.h"
#include "formats/jpeg/row_reader.h"
#include "formats/jpeg/segments.h"
#include "formats/jpeg/trailer.h"
#include "formats/registry.h"
#include "strips/stage.h"

namespace pixmill::jpeg {
namespace {

class JpegReader final : public StreamingReader {
 public:
  explicit JpegReader(const Source& source) : source_(source), description_(describe(source)) {}

  const Source& source() const { return source_; }
  const Frame& frame() const { return description_.frame; }
  const Header& header() const override { return description_.header; }

  Contents contents(Scrutiny scrutiny) const override {
    return contentsOf(source_, header(), description_.pictureIndex, scrutiny);
  }

  Strips strips(const LoadRequest& request, Context& context) const override {
    if (request.takesPlanes && header().model != ColourModel::Cmyk) {
      const RasterInfo info = rasterInfo(frame().size, planeLayoutOf(frame()), context);
      return planeStrips(info, source_, frame(), planeRequestFor(frame(), request), context);
    }
    const auto rows = std::make_shared<RowReader>(source_, frame(), shrinkFor(frame().size, request.wanted), context);
    const FrameLayout& layout = rows->layout();
    return stripsOfRows(rasterInfo(layout.size, layout.pixels(), context), [rows](uint8_t* row) { rows->read(row); });
  }

 private:
  Source source_;
  Description description_;
};

bool statesCompression(const Value& options) {
  return std::ranges::any_of(std::array{"quality", "subsampling", "progressive"},
                             [&](const char* name) { return !options[name].isNull(); });
}

class JpegFormat final : public Format {
 public:
  JpegFormat()
      : Format({.name = "jpeg",
                .title = "JPEG",
                .mimeTypes = {"image/jpeg"},
                .extensions = {"jpg", "jpeg", "jpe", "jfif"},
                .signatures = {{0, "\xff\xd8\xff"}},
                .holds = {.profile = true, .grey = true, .cmyk = true},
                .can = {.load = true, .incremental = true, .save = true, .stream = true},
                .room = {.exif = MetadataRoom::Exif::Block,
                         .xmp = true,
                         .iptc = true,
                         .texts = MetadataRoom::Texts::Comments,
                         .density = true,
                         .mostExif = kLongestSegment - kExifPrefix.size(),
                         .mostXmp = kLongestSegment - kXmpPrefix.size()}}) {}

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return incrementalDecoder(context);
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return std::make_unique<JpegReader>(source);
  }

  Intake intake(const Value& options) const override {
    return {.readsStrips = true, .chromaStep = chromaStep(encodeOptionsFrom(options).subsampling)};
  }

  // With no quality of its own it may have been copied as it was, so every quality is still to be tried.
  QualityRange qualityRange(const Value& options) const override { return QualityRange::below(options, 101); }

  std::optional<Transcoding> transcoding(const Reader& input, const Turn& turn, const Value& options,
                                         const Metadata& metadata) const override {
    const auto* reader = dynamic_cast<const JpegReader*>(&input);
    if (reader == nullptr || statesCompression(options) || !canRewrite(reader->frame(), turn)) return std::nullopt;
    const Frame& frame = reader->frame();
    // A file that stores RGB has no JFIF segment, and so only EXIF to state its density in.
    if (frame.colours == Colours::Rgb && metadata.xDensity > 0 && metadata.exif.empty()) return std::nullopt;
    return Transcoding{static_cast<int>(frame.components.size()), bytesToRewrite(frame, turn),
                       [=, source = reader->source()](Target& target, Context& context) {
                         rewrite(source, frame, turn, metadata, target, context);
                       }};
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    encode(request.strips(0), encodeOptionsFrom(request.options), request.metadata, target, context);
  }

  bool rewrap(const Source& source, const Metadata& metadata, MetadataPolicy policy, Target& target) const override {
    return jpeg::rewrap(source, metadata, policy, target);
  }
};

const RegisterFormat<JpegFormat> kRegistration;

}  // namespace

const Frame* frameOf(const Reader& reader) {
  const auto* ours = dynamic_cast<const JpegReader*>(&reader);
  return ours == nullptr ? nullptr : &ours->frame();
}

}  // namespace pixmill::jpeg
