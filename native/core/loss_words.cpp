#include "core/loss_words.h"

#include <algorithm>
#include <array>

#include "core/content_kind.h"

namespace pixmill {
namespace {

struct Wording {
  ContentKind kind;
  std::string_view code;
  /// The detail takes the place of "%".
  std::string_view phrase;
};

using enum ContentKind;
constexpr auto kWordings = std::to_array<Wording>({
    {Frames, "frames", "all pages or frames but the first"},
    {IconSize, "icon-size", "the icon of % pixels"},
    {Layers, "layers", "the layers (edit-layers keeps them)"},
    {LayerProperty, "layer-property", "%"},
    {DocumentPart, "document-part", "%"},
    {Vector, "vector", "its text and drawings, which become pixels"},
    {Undrawn, "undrawn", "%, which cannot be drawn"},
    {Depth, "depth", "its % bits a sample"},
    {SampleRange, "sample-range", "the range of its signed or floating-point samples"},
    {ExtraChannels, "extra-channels", "its extra channels"},
    {Alpha, "alpha", "its transparency"},
    {Cmyk, "cmyk", "its CMYK inks (it is now RGB)"},
    {Lossless, "lossless", "its exact pixels (it was lossless; set `lossless`, or a `quality`)"},
    {HighDynamicRange, "high-dynamic-range", "its HDR (%) highlights, which are tone-mapped"},
    {PixelShape, "pixel-shape", "its shape (its pixels are not square, which this format cannot state)"},
    {GainMap, "gain-map", "its HDR gain map"},
    {AuxiliaryPicture, "auxiliary-picture", "% that goes with the picture"},
    {Video, "video", "the video of the motion photo"},
    {Trailer, "trailer", "the data that follows its picture"},
    {UnknownBlock, "unknown-block", "its %"},
    {MakerData, "maker-data", "the camera's or editor's own data in its %"},
    {Credentials, "credentials", "its Content Credentials, which sign the original file only"},
    {Metadata, "metadata", "%"},
    {Path, "path", "its clipping path or other paths"},
});

const Wording& wordingOf(ContentKind kind) { return *std::ranges::find(kWordings, kind, &Wording::kind); }

std::string phraseOf(const Content& content) {
  std::string phrase(wordingOf(content.kind).phrase);
  const size_t place = phrase.find('%');
  return place == std::string::npos ? phrase : phrase.replace(place, 1, content.detail);
}

std::string listOf(const Contents& losses) {
  constexpr size_t kMostListed = 3;
  std::string list = warningOf(losses.at(0));
  for (size_t i = 1; i < std::min(losses.size(), kMostListed); i++) list += ", " + phraseOf(losses[i]);
  if (losses.size() > kMostListed) list += " and " + std::to_string(losses.size() - kMostListed) + " more";
  return list;
}

}  // namespace

Value describeContent(const Content& content) {
  Value described = Value::Object{{"code", wordingOf(content.kind).code}};
  if (!content.detail.empty()) described.set("detail", content.detail);
  return described;
}

Content contentFrom(const Value& described) {
  const auto found = std::ranges::find(kWordings, described["code"].text(), &Wording::code);
  if (found == kWordings.end()) throw Error(ErrorCode::Internal, "a job names an unknown loss");
  return {found->kind, described["detail"].text("")};
}

std::string warningOf(const Content& loss) { return "not kept: " + phraseOf(loss); }

Error refusalToReplace(const Contents& losses) {
  return {
      ErrorCode::InputProtected,
      listOf(losses) + "; the file was left as it is. Write to another folder, or set `force` to replace it even so"};
}

Error refusalToLose(const Contents& losses) {
  return {ErrorCode::UnsupportedFeature, listOf(losses) + "; choose another format, or leave `lossless` out"};
}

}  // namespace pixmill
