#include <atomic>

#include "core/error.h"
#include "formats/jpeg/description.h"
#include "formats/jpeg/incremental_decoder.h"
#include "formats/jpeg/row_reader.h"
#include "formats/jpeg/row_writer.h"
#include "formats/jpeg/segments.h"
#include "formats/registry.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "picture/strips.h"

namespace pixmill::jpeg {
namespace {

class JpegReader final : public Reader {
 public:
  explicit JpegReader(const Source& source) : source_(source), description_(describe(source)) {}

  const Frame& frame() const { return description_.frame; }
  const Header& header() const override { return description_.header; }
  bool looksTruncated() const override { return *wasCut_; }

  VImage load(const LoadRequest& request, Context& context) const override {
    const auto rows = std::make_shared<RowReader>(source_, frame(), shrinkFor(frame().size, request.wanted), context);
    const auto readRow = [rows, wasCut = wasCut_](uint8_t* pixels) {
      try {
        rows->read(pixels);
      } catch (const Error& error) {
        if (error.code() == ErrorCode::Truncated) *wasCut = true;
        throw;
      }
    };
    const FrameLayout& layout = rows->layout();
    const RowFormat format{layout.size, layout.channels(), VIPS_FORMAT_UCHAR, layout.model == ColourModel::Cmyk};
    return withProfile(pictureOfRows(format, readRow), header().metadata.icc.span(), context);
  }

 private:
  Source source_;
  Description description_;
  std::shared_ptr<std::atomic<bool>> wasCut_ = std::make_shared<std::atomic<bool>>(false);
};

class JpegFormat final : public Format {
 public:
  JpegFormat()
      : Format({.name = "jpeg",
                .title = "JPEG",
                .mimeTypes = {"image/jpeg"},
                .extensions = {"jpg", "jpeg", "jpe", "jfif"},
                .signatures = {{0, "\xff\xd8\xff"}},
                .holds = {.profile = true, .grey = true, .cmyk = true},
                .can = {.load = true, .incremental = true, .save = true},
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

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const VImage page = request.page(0);
    Metadata metadata = request.metadata;
    metadata.icc = profileOf(page);
    const ColourModel model = isGrey(page) ? ColourModel::Grey : isCmyk(page) ? ColourModel::Cmyk : ColourModel::Rgb;
    RowWriter writer(sizeOf(page), model, encodeOptionsFrom(request.options), metadata, target, context);
    forEachRow(page, context, [&](const uint8_t* row) { writer.write(row); });
  }
};

const RegisterFormat<JpegFormat> kRegistration;

}  // namespace

const Frame* frameOf(const Reader& reader) {
  const auto* ours = dynamic_cast<const JpegReader*>(&reader);
  return ours == nullptr ? nullptr : &ours->frame();
}

}  // namespace pixmill::jpeg
