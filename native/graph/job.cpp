#include "graph/job.h"

#include "core/error.h"
#include "core/loss_words.h"
#include "graph/placement.h"

namespace pixmill {
namespace {

int indexFrom(const Value& value, size_t count) {
  const int index = value.integer();
  if (index < 0 || static_cast<size_t>(index) >= count) throw Error(ErrorCode::Internal, "a job refers to nothing");
  return index;
}

int optionalIndexFrom(const Value& value, size_t count) { return value.isNull() ? -1 : indexFrom(value, count); }

std::vector<int> indicesFrom(const Value& list, size_t count) {
  std::vector<int> indices;
  for (const Value& item : list.items()) indices.push_back(indexFrom(item, count));
  return indices;
}

MetadataPolicy policyNamed(const std::string& name) {
  if (name == "no-location") return MetadataPolicy::NoLocation;
  if (name == "copyright") return MetadataPolicy::Copyright;
  return name == "none" ? MetadataPolicy::None : MetadataPolicy::All;
}

Output outputFrom(const Value& value, const Job& job) {
  Output output;
  output.pages = indicesFrom(value["pages"], job.nodes.size());
  if (output.pages.empty()) throw Error(ErrorCode::Internal, "an output has no picture");
  for (const Value& delay : value["delays"].items()) output.delays.push_back(delay.integer());
  output.loop = value["loop"].integer(0);
  output.layers = value["layers"];
  output.layerPixels = indicesFrom(value["layerPixels"], job.nodes.size());
  output.format = value["format"].text();
  output.options = value["options"];
  output.metadataSource = optionalIndexFrom(value["metadataSource"], job.sources.size());
  output.metadata = policyNamed(value["metadata"].text("all"));
  output.metadataEdits = value["metadataEdits"];
  output.xDensity = value["density"]["x"].number(0);
  output.yDensity = value["density"]["y"].number(0);
  output.convertToSrgb = value["profile"].text("keep") == "srgb";
  for (const Value& sample : value["background"].items()) output.background.push_back(sample.number());
  output.background.resize(3, 255);
  output.maxBytes = static_cast<uint64_t>(value["maxBytes"].number(0));
  output.keepSmaller = value["keepSmaller"].flag();
  output.sameAs = optionalIndexFrom(value["sameAs"], job.outputs.size());
  if (output.sameAs >= 0) output.losses = job.outputs[output.sameAs].losses;
  for (const Value& loss : value["losses"].items()) output.plannedLosses.push_back(contentFrom(loss));
  if (const Value& replaces = value["replacesInput"]; !replaces.isNull()) {
    output.replacing = replaces.text() == "always" ? Replacing::Input : Replacing::InputUnlessLossy;
  }
  output.path = value["path"].text("");
  output.placement = placementFrom(value);
  return output;
}

}  // namespace

SourceSpec sourceSpecFrom(const Value& value) {
  SourceSpec spec{value["path"].text(""), {}, value["format"].text(""), value["options"], value["shared"].flag()};
  if (spec.path.empty()) spec.bytes = value["bytes"].bytes();
  return spec;
}

Job jobFrom(const Value& value) {
  Job job;
  for (const Value& source : value["sources"].items()) job.sources.push_back(sourceSpecFrom(source));
  for (const Value& node : value["nodes"].items()) {
    job.nodes.push_back({node["op"].text(),
                         indicesFrom(node["inputs"], job.nodes.size()),
                         {node["width"].integer(), node["height"].integer()},
                         optionalIndexFrom(node["source"], job.sources.size()),
                         node["args"]});
  }
  for (const Value& output : value["outputs"].items()) job.outputs.push_back(outputFrom(output, job));
  job.exact = value["exact"].flag();
  job.rewrite = value["rewrite"].flag(true);
  return job;
}

}  // namespace pixmill
