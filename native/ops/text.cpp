#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "formats/libvips/failure.h"
#include "ops/answer.h"
#include "ops/operation.h"
#include "picture/colour.h"

namespace pixmill {
namespace {

/// libvips reads text as Pango markup.
std::string escaped(const std::string& text) {
  std::string markup;
  for (const char letter : text) markup += letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : std::string(1, letter);
  return markup;
}

/// `lineHeight` and `letterSpacing` are in pixels.
std::string attributesOf(const Value& args) {
  const auto units = [&](const char* key) {
    return std::to_string(std::lround(std::clamp(args[key].number(), -1e4, 1e4) * 1024));
  };
  std::string attributes = args["fallback"].flag(true) ? "" : " fallback='false'";
  // Pango takes a height under 1024 units for a factor.
  if (args["lineHeight"].number(0) > 1.01) attributes += " line_height='" + units("lineHeight") + "'";
  if (args["letterSpacing"].number(0) != 0) attributes += " letter_spacing='" + units("letterSpacing") + "'";
  if (args["underline"].flag()) attributes += " underline='single'";
  return attributes;
}

/// Coverage of the ink of `text`. `font` is a Pango description, whose size is in pixels.
VImage coverageOf(const Value& args) {
  const std::string text = escaped(args["text"].text());
  const std::string attributes = attributesOf(args);
  const std::string markup = attributes.empty() ? text : "<span" + attributes + ">" + text + "</span>";
  vips::VOption* options = VImage::option()->set("font", args["font"].text().c_str())->set("dpi", 72);
  options->set("align", args["align"].text("low").c_str())->set("width", args["wrapAt"].integer(0));
  options->set("wrap", args["wrap"].text("word").c_str());
  if (!args["fontFile"].isNull()) options->set("fontfile", args["fontFile"].text().c_str());
  try {
    return VImage::text(markup.c_str(), options);
  } catch (const vips::VError& error) {
    throw Error(ErrorCode::OperationFailed,
                "the text cannot be drawn (" + hintFrom(error) + "); check its size and font");
  }
}

/// Answers width, height and the amount of ink.
VImage measureText(const Node& node, const std::vector<VImage>& /*inputs*/, Context& /*context*/) {
  const VImage coverage = coverageOf(node.args);
  const double ink = coverage.avg() / 255 * static_cast<double>(sizeOf(coverage).area());
  return answer({coverage.width(), coverage.height(), static_cast<int32_t>(ink)});
}

/// Answers where the ink lies from the top left of the layout, and its width and height.
VImage locateText(const Node& node, const std::vector<VImage>& /*inputs*/, Context& /*context*/) {
  const VImage coverage = coverageOf(node.args);
  return answer({coverage.xoffset(), coverage.yoffset(), coverage.width(), coverage.height()});
}

/// The picture is cut to the ink, so its size comes from `measure-text`.
VImage text(const Node& node, const std::vector<VImage>& /*inputs*/, Context& /*context*/) {
  const Colour colour = colourFrom(node.args["color"]);
  return coverageOf(node.args)
      .embed(0, 0, node.size.width, node.size.height)
      .linear({0, 0, 0, colour[3] / 255}, {colour[0] + 0.5, colour[1] + 0.5, colour[2] + 0.5, 0.5})
      .cast(VIPS_FORMAT_UCHAR)
      .copy(VImage::option()->set("interpretation", VIPS_INTERPRETATION_sRGB));
}

constexpr std::string_view kTextArguments =
    "text font fontFile fallback color align wrapAt wrap lineHeight letterSpacing underline";
const RegisterOperation kMeasureText({"measure-text", kTextArguments, OperationKind::Point, measureText});
const RegisterOperation kLocateText({"locate-text", kTextArguments, OperationKind::Point, locateText});
const RegisterOperation kText({"text", kTextArguments, OperationKind::Point, text});

}  // namespace
}  // namespace pixmill
