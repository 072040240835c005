#include "graph/output_metadata.h"

#include "metadata/policy.h"

namespace pixmill {

Metadata metadataFor(const Job& job, const Output& output, Inputs& inputs) {
  Metadata metadata;
  if (output.metadataSource >= 0) {
    const Input input = inputs.at(output.metadataSource);
    metadata = input.header().metadata;
    if (input.header().orientation >= 5) std::swap(metadata.xDensity, metadata.yDensity);
  }
  if (output.xDensity > 0) {
    metadata.xDensity = output.xDensity;
    metadata.yDensity = output.yDensity;
  }
  return metadataForOutput(metadata, job.nodes[output.pages[0]].size, output.metadata);
}

}  // namespace pixmill
