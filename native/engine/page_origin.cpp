#include "engine/page_origin.h"

#include <unordered_set>

#include "graph/output_metadata.h"

namespace pixmill {
namespace {

/// The first source beneath a node that is no overlay, or -1.
int ownSourceOf(int page, const Job& job) {
  std::unordered_set<int> seen;
  for (std::vector<int> pending{page}; !pending.empty();) {
    const int index = pending.back();
    pending.pop_back();
    const Node& node = job.nodes[index];
    if (!seen.insert(index).second || node.op == "reuse") continue;
    if (node.source >= 0 && (index == page || !job.sources[node.source].shared)) return node.source;
    pending.insert(pending.end(), node.inputs.rbegin(), node.inputs.rend());
  }
  return -1;
}

}  // namespace

PageOrigin originOf(int page, const Job& job, const Output& output, Inputs& inputs) {
  PageOrigin origin{output.xDensity, output.yDensity, nullptr, std::nullopt};
  const int own = ownSourceOf(page, job);
  if (own < 0 && output.metadataSource < 0) return origin;

  const int source = own < 0 ? output.metadataSource : own;
  const Input input = inputs.at(source);
  const Header& header = input.header();
  origin.reader = input.reader;
  if (output.xDensity <= 0) std::tie(origin.xDensity, origin.yDensity) = densityOf(page, source, header, job);
  const bool isPlainLoad = job.nodes[page].op == "load" && job.nodes[page].size == header.uprightSize();
  if (isPlainLoad && (!output.convertToSrgb || isSrgb(header))) origin.unchanged = input.source;
  return origin;
}

}  // namespace pixmill
