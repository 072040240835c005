#include <algorithm>
#include <cstring>

#include "core/unicode.h"
#include "formats/frame.h"
#include "formats/pnm/pnm_decoder.h"
#include "formats/registry.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

VImage reducedTo(std::string_view kind, const VImage& page, const Colour& background, Context& context) {
  if (kind == "pam") return page;
  const VImage opaque = flattened(page, background, context);
  if (kind == "ppm") return withColourBands(opaque);
  const bool deep = opaque.format() == VIPS_FORMAT_USHORT;
  const VImage grey =
      isGrey(opaque) ? opaque : opaque.colourspace(deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W);
  return kind == "pbm" ? withDepth(grey, 8) : grey;
}

std::string headerFor(std::string_view kind, const FrameLayout& layout) {
  const std::string width = std::to_string(layout.size.width);
  const std::string height = std::to_string(layout.size.height);
  const std::string largest = layout.depth == 16 ? "65535" : "255";
  const bool grey = layout.model == ColourModel::Grey;
  if (kind == "pbm") return "P4\n" + width + " " + height + "\n";
  if (kind != "pam") return (grey ? "P5\n" : "P6\n") + width + " " + height + "\n" + largest + "\n";
  return "P7\nWIDTH " + width + "\nHEIGHT " + height + "\nDEPTH " + std::to_string(layout.channels()) + "\nMAXVAL " +
         largest + "\nTUPLTYPE " + (grey ? "GRAYSCALE" : "RGB") + (layout.hasAlpha ? "_ALPHA" : "") + "\nENDHDR\n";
}

/// Each line of each comment, after a mark of its own.
std::string commentLines(const std::vector<TextEntry>& comments) {
  std::string lines;
  for (const TextEntry& comment : comments) {
    for (std::string_view rest = comment.text; !rest.empty();) {
      const size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
      lines += "# " + trimmed(rest.substr(0, end)) + "\n";
      rest.remove_prefix(std::min(end + 1, rest.size()));
    }
  }
  return lines;
}

/// A set bit is black.
ByteSpan asBits(ByteSpan greys, Buffer& bits) {
  bits.resize((greys.size() + 7) / 8);
  std::memset(bits.data(), 0, bits.size());
  for (size_t x = 0; x < greys.size(); x++) bits.data()[x / 8] |= greys[x] < 128 ? 0x80 >> x % 8 : 0;
  return bits.span();
}

ByteSpan asBigEndian(ByteSpan samples, Buffer& swapped) {
  if constexpr (std::endian::native == std::endian::big) return samples;
  swapped.resize(samples.size());
  for (size_t i = 0; i < samples.size(); i++) swapped.data()[i] = samples[i ^ 1];
  return swapped.span();
}

class PnmFormat final : public Format {
 public:
  PnmFormat()
      : Format({.name = "pnm",
                .title = "PNM",
                .mimeTypes = {"image/x-portable-anymap", "image/x-portable-bitmap", "image/x-portable-graymap",
                              "image/x-portable-pixmap", "image/x-portable-arbitrarymap"},
                .extensions = {"pnm", "pbm", "pgm", "ppm", "pam"},
                .signatures = {{0, "P1"}, {0, "P2"}, {0, "P3"}, {0, "P4"}, {0, "P5"}, {0, "P6"}, {0, "P7"}},
                .holds = {.alpha = true, .grey = true, .depth = 16},
                .can = {.load = true, .incremental = true, .save = true},
                .room = {.texts = MetadataRoom::Texts::Comments}}) {}

  // Two characters alone would claim text files too.
  Match sniff(ByteSpan head) const override {
    if (Format::sniff(head) == Match::No) return Match::No;
    const auto next = std::find_if_not(head.begin() + 2, head.end(), isPnmSpace);
    if (next == head.end()) return Match::Maybe;
    const bool startsField = head[1] == '7' ? *next >= 'A' && *next <= 'Z' : *next >= '0' && *next <= '9';
    return *next == '#' || (isPnmSpace(head[2]) && startsField) ? Match::Yes : Match::No;
  }

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return newPnmDecoder(context);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const VImage page = request.page(0);
    const std::string kind = request.options["kind"].text(hasAlpha(page) ? "pam" : isGrey(page) ? "pgm" : "ppm");
    const Frame frame = frameOf(reducedTo(kind, page, request.background, context), context);
    target.write(bytesOf(
        headerFor(kind, frame.layout).insert(std::string_view("P6\n").size(), commentLines(request.metadata.texts))));
    Buffer scratch;
    for (int y = 0; y < frame.layout.size.height; y++) {
      context.checkCancelled();
      const ByteSpan row = frame.row(y);
      target.write(kind == "pbm" ? asBits(row, scratch) : frame.layout.depth == 16 ? asBigEndian(row, scratch) : row);
    }
  }
};

const RegisterFormat<PnmFormat> kRegistration;

}  // namespace
}  // namespace pixmill
