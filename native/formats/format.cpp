#include "formats/format.h"

#include "core/error.h"
#include "formats/decoder_reader.h"
#include "picture/colour.h"
#include "picture/strips.h"

namespace pixmill {

vips::VImage Reader::loadLayer(const Value& /*ref*/, Context& /*context*/) const {
  throw Error(ErrorCode::Internal, "this format has no layers");
}

Strips Reader::strips(const LoadRequest& request, Context& context) const {
  return stripsOf(load(request, context), context);
}

RasterInfo Reader::rasterInfo(Size size, const PixelLayout& layout, Context& context) const {
  const SharedBytes& profile = header().metadata.icc;
  return {size, layout, profileFits(profile.span(), layout.model, context) ? profile : SharedBytes()};
}

vips::VImage StreamingReader::load(const LoadRequest& request, Context& context) const {
  return pictureOf(strips({request.frame, request.wanted}, context));
}

vips::VImage SaveRequest::page(int index) const { return pictureOf(strips(index)); }

QualityRange QualityRange::below(const Value& saveOptions, int usualQuality) {
  if (saveOptions["lossless"].flag()) return {};
  return {"quality", saveOptions["minQuality"].integer(1), saveOptions["quality"].integer(usualQuality) - 1};
}

Match Format::sniff(ByteSpan head) const {
  for (const auto& [offset, bytes] : info_.signatures) {
    if (offset <= head.size() && textOf(head).substr(offset).starts_with(bytes)) return Match::Yes;
  }
  return Match::No;
}

std::unique_ptr<Decoder> Format::beginDecode(const Value& /*options*/, Context& /*context*/) const { return nullptr; }

std::unique_ptr<Reader> Format::open(const Source& source, const Value& options, Context& context) const {
  return std::make_unique<DecoderReader>(*this, source, options, context);
}

Size Format::sizeFromStart(const Source& start, Context& context) const {
  return open(start, {}, context)->header().uprightSize();
}

void Format::save(const SaveRequest& /*request*/, Target& /*target*/, Context& /*context*/) const {
  throw Error(ErrorCode::UnsupportedFormat, std::string(info_.title) + " cannot be written; choose another format");
}

}  // namespace pixmill
