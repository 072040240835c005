#include "engine/transcode.h"

#include "engine/stand_in.h"
#include "graph/output_metadata.h"
#include "metadata/icc.h"
#include "ops/operation.h"
#include "strips/view.h"

namespace pixmill {
namespace {

struct ViewOfLoad {
  const Node* load;
  View view;
};

std::optional<ViewOfLoad> asViewOfLoad(const Job& job, const Node& node) {
  if (node.op == "load") return ViewOfLoad{&node, View(node.size)};
  if (node.inputs.size() != 1 || node.op == "reuse" || node.size.empty()) return std::nullopt;
  const auto addToView = operationNamed(node.op).addToView;
  auto viewed = addToView == nullptr ? std::nullopt : asViewOfLoad(job, job.nodes[node.inputs[0]]);
  return viewed && addToView(node, viewed->view) ? viewed : std::nullopt;
}

/// Whether the samples may stay as they are, beside the profile or, as sRGB, without it.
bool keepsColours(const Header& header, bool convertToSrgb) {
  const ByteSpan profile = header.metadata.icc.span();
  if (profile.empty()) return !convertToSrgb || header.model != ColourModel::Cmyk;
  return profileSpaceOf(profile) == profileSpaceFor(header.model) && (!convertToSrgb || isSrgbProfile(profile));
}

std::optional<Transcoding> formatsOwn(const Job& job, const Output& output, Inputs& inputs) {
  const auto viewed = output.pages.size() == 1 ? asViewOfLoad(job, job.nodes[output.pages[0]]) : std::nullopt;
  if (!viewed || !viewed->view.keepsAllPixels()) return std::nullopt;
  const Input input = inputs.at(viewed->load->source);
  const Header& header = input.header();
  const bool isSameFile = input.format->info().name == output.format && header.uprightSize() == viewed->load->size;
  if (!isSameFile || header.frames != 1 || !keepsColours(header, output.convertToSrgb)) return std::nullopt;

  Metadata metadata = metadataFor(job, output, inputs);
  metadata.icc = output.convertToSrgb ? SharedBytes() : header.metadata.icc;
  const Turn turn = Turn::ofExif(header.orientation).then(viewed->view.turning());
  return input.format->transcoding(*input.reader, turn, output.options, metadata);
}

}  // namespace

std::optional<Transcoding> transcodingFor(const Job& job, const Output& output, Inputs& inputs) {
  std::optional<Transcoding> own = formatsOwn(job, output, inputs);
  std::optional<Transcoding> standIn = preferredStandIn(job, output, inputs, own.has_value());
  return standIn ? std::move(standIn) : std::move(own);
}

}  // namespace pixmill
