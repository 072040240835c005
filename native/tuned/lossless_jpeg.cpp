#include "tuned/lossless_jpeg.h"

#include <algorithm>

#include "formats/jpeg/description.h"
#include "formats/jpeg/lossless.h"
#include "graph/output_metadata.h"
#include "metadata/icc.h"

namespace pixmill::tuned {
namespace {

bool statesCompression(const Value& options) {
  return std::ranges::any_of(std::array{"quality", "subsampling", "progressive"},
                             [&](const char* name) { return !options[name].isNull(); });
}

/// Whether the samples may stay as they are, beside the profile or, as sRGB, without it.
bool keepsColours(const Header& header, bool convertToSrgb) {
  const ByteSpan profile = header.metadata.icc.span();
  const bool isCmyk = header.model == ColourModel::Cmyk;
  if (profile.empty()) return !convertToSrgb || !isCmyk;
  const std::string_view space = isCmyk ? "CMYK" : header.model == ColourModel::Grey ? "GRAY" : "RGB ";
  return profileSpaceOf(profile) == space && (!convertToSrgb || isSrgbProfile(profile));
}

}  // namespace

std::optional<LosslessJpeg> LosslessJpeg::plan(const Output& output, const PlanningScope& scope) {
  if (output.format != "jpeg" || output.pages.size() != 1 || statesCompression(output.options)) return {};
  const Node* node = &scope.job.nodes[output.pages[0]];
  const Size size = node->size;
  Turn turn;
  for (; node->op == "orient"; node = &scope.job.nodes[node->inputs.at(0)]) {
    turn = Turn::ofExif(node->args["orientation"].integer()).then(turn);
  }
  if (node->op != "load") return {};

  Input input = scope.inputs.at(node->source);
  const Header& header = input.header();
  const jpeg::Frame* frame = jpeg::frameOf(*input.reader);
  turn = Turn::ofExif(header.orientation).then(turn);
  if (frame == nullptr || turn.applyTo(frame->size) != size || !jpeg::canRewrite(*frame, turn)) return {};
  if (!keepsColours(header, output.convertToSrgb)) return {};

  Metadata metadata = metadataFor(scope.job, output, scope.inputs);
  metadata.icc = output.convertToSrgb ? SharedBytes() : header.metadata.icc;
  // A file that stores RGB has no JFIF segment, and so only EXIF to state its density in.
  if (frame->colours == jpeg::Colours::Rgb && metadata.xDensity > 0 && metadata.exif.empty()) return {};
  return LosslessJpeg(std::move(input), turn, std::move(metadata));
}

int LosslessJpeg::channels() const { return static_cast<int>(jpeg::frameOf(*input_.reader)->components.size()); }

uint64_t LosslessJpeg::estimateMemory() const { return jpeg::bytesToRewrite(*jpeg::frameOf(*input_.reader), turn_); }

void LosslessJpeg::write(Target& target, Context& context) const {
  jpeg::rewrite(input_.source, *jpeg::frameOf(*input_.reader), turn_, metadata_, target, context);
}

}  // namespace pixmill::tuned
