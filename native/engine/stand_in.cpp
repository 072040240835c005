#include "engine/stand_in.h"

#include <algorithm>

#include "core/content_kind.h"
#include "graph/output_metadata.h"

namespace pixmill {
namespace {

bool isUntouched(const Job& job, const Output& output, const Input& input) {
  const Header& header = input.header();
  if (input.format->info().name != output.format || std::ssize(output.pages) != header.frames) return false;
  for (int frame = 0; frame < header.frames; frame++) {
    const Node& page = job.nodes[output.pages[frame]];
    if (page.op != "load" || page.source != output.metadataSource || page.args["frame"].integer(0) != frame)
      return false;
  }
  const bool keepsTiming = header.frames == 1 || (output.delays == header.delays && output.loop == header.loop);
  return keepsTiming && output.layers.isNull() && output.options["sizes"].isNull() &&
         (!output.convertToSrgb || isSrgb(header));
}

bool keepsAttachments(const Output& output) {
  return output.metadata == MetadataPolicy::All || output.metadata == MetadataPolicy::NoLocation;
}

/// A reader passes over the comments of a format that has no room for any in what it writes, and over later pages'.
bool mayHaveMetadata(const Input& input) {
  const MetadataRoom& room = input.format->info().room;
  const bool hasPages = input.header().frames > 1 && input.header().delays.empty();
  if ((!room.xmp && room.texts == MetadataRoom::Texts::None) || hasPages) return true;
  const Metadata& metadata = input.header().metadata;
  const Contents contents = input.reader->contents(Scrutiny::Whole);
  const auto isOfPixels = [](const Content& content) {
    return content.kind == ContentKind::IconSize || content.kind == ContentKind::Lossless ||
           content.kind == ContentKind::SampleRange || content.kind == ContentKind::ExtraChannels;
  };
  return !metadata.exif.empty() || !metadata.xmp.empty() || !metadata.iptc.empty() || !metadata.texts.empty() ||
         !std::ranges::all_of(contents, isOfPixels);
}

/// Decoding at the smallest size still reads all the data.
void checkDecodes(const Input& input, Context& context) {
  for (int frame = 0; frame < input.header().frames; frame++) {
    Strips strips = input.reader->strips({.frame = frame, .wanted = {1, 1}}, context);
    while (strips->next() != nullptr) context.checkCancelled();
  }
}

}  // namespace

void StandIn::adoptFor(const Output& output) const {
  output.losses->clear();
  for (const auto& [kind, detail] : losses) output.losses->add(kind, detail);
}

std::optional<StandIn> standInFor(const Job& job, const Output& output, Inputs& inputs) {
  if (output.metadataSource < 0) return {};
  const Input input = inputs.at(output.metadataSource);
  if (!isUntouched(job, output, input)) return {};
  const bool isEdited = output.xDensity > 0 || !output.metadataEdits.isNull();
  if (!isEdited && output.metadata == MetadataPolicy::All) return StandIn{input.source};

  const Header& header = input.header();
  MetadataTerms terms = termsFor(job, output, inputs);
  terms.change = {.size = header.size,
                  .isSamePicture = true,
                  .isSrgb = output.convertToSrgb,
                  .orientation = header.orientation,
                  .keepsAttachments = keepsAttachments(output)};
  if (header.orientation >= 5) std::swap(terms.xDensity, terms.yDensity);
  Ledger losses;
  Metadata metadata = metadataForOutput(header.metadata, terms, losses);
  if (output.convertToSrgb) metadata.icc = {};
  Target target;
  if (input.format->rewrap(input.source, metadata, output.metadata, target))
    return StandIn{Source(target.take()), losses.entries()};
  if (isEdited || mayHaveMetadata(input)) return {};
  return StandIn{input.source};
}

std::optional<Transcoding> preferredStandIn(const Job& job, const Output& output, Inputs& inputs, bool canTranscode) {
  if (output.metadataSource < 0 || !output.options.members().empty() || output.maxBytes > 0) return {};
  const Input input = inputs.at(output.metadataSource);
  if (!isUntouched(job, output, input)) return {};

  const bool replacesInput = output.replacing != Replacing::Nothing;
  const auto wouldBeLost = [&](const Content& content) {
    const bool isMetadata = content.kind == ContentKind::MakerData || content.kind == ContentKind::UnknownBlock ||
                            content.kind == ContentKind::Credentials;
    if (isMetadata) return replacesInput && output.metadata == MetadataPolicy::All;
    return content.kind == ContentKind::Lossless || content.kind == ContentKind::IconSize || keepsAttachments(output);
  };
  const Contents contents = input.reader->contents(replacesInput ? Scrutiny::Whole : Scrutiny::Quick);
  const bool isLossy = input.format->qualityRange({}).option == "quality";
  const bool sparesPixels = isLossy && !canTranscode && (replacesInput || !output.metadataEdits.isNull());
  if (!sparesPixels && std::ranges::none_of(contents, wouldBeLost)) return {};

  const auto standIn = standInFor(job, output, inputs);
  if (!standIn) return {};
  const Header& header = input.header();
  const int channels = FrameLayout{.model = header.model, .hasAlpha = header.hasAlpha}.channels();
  return Transcoding{channels, header.decodeBytes, [input, standIn, &output](Target& target, Context& context) {
                       checkDecodes(input, context);
                       standIn->adoptFor(output);
                       constexpr uint64_t kPiece = uint64_t{1} << 20;
                       const Source& file = standIn->file;
                       for (uint64_t at = 0; at < file.size(); at += kPiece) {
                         target.write(file.slice(at, std::min(kPiece, file.size() - at)).span());
                       }
                     }};
}

}  // namespace pixmill
