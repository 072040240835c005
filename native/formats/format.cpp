#include "formats/format.h"

#include <vips/vips8>

#include "core/error.h"
#include "formats/decoder_reader.h"

namespace pixmill {

vips::VImage Reader::loadLayer(const Value& /*ref*/, Context& /*context*/) const {
  throw Error(ErrorCode::Internal, "this format has no layers");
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
