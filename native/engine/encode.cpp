#include "engine/encode.h"

#include "core/error.h"
#include "engine/page_origin.h"
#include "formats/prepare.h"
#include "formats/registry.h"
#include "graph/output_metadata.h"
#include "tuned/shortcuts.h"

namespace pixmill {

int encode(const Job& job, const Output& output, Evaluator& evaluator, Inputs& inputs, Target& target,
           Context& context) {
  const Format* format = formatNamed(output.format);
  if (format == nullptr) throw Error(ErrorCode::UnsupportedFormat, "there is no format " + output.format);

  int channels = 0;
  const auto prepared = [&](int node) {
    return preparedFor(format->holdsWith(output.options), evaluator.picture(node), output.convertToSrgb,
                       output.background, context);
  };
  SaveRequest request;
  request.pageCount = static_cast<int>(output.pages.size());
  request.page = [&](int index) {
    VImage page = prepared(output.pages.at(index));
    if (index == 0) channels = page.bands();
    return page;
  };
  request.origin = [&](int index) { return originOf(output.pages.at(index), job, output, inputs); };
  request.delays = output.delays;
  request.loop = output.loop;
  request.options = output.options;
  request.background = output.background;
  request.metadata = metadataFor(job, output, inputs);
  request.losses = output.losses;
  request.layers = output.layers;
  request.layerPixels = [&](int index) { return prepared(output.layerPixels.at(index)); };

  if (job.rewrite && output.pages.size() == 1 && tuned::hasFasterEncoder(output, job.nodes[output.pages[0]].size)) {
    tuned::encodePage(request.page(0), output, request.metadata, target, context);
    return channels;
  }
  std::shared_ptr<const Reader> original;
  if (output.metadataSource >= 0 && inputs.at(output.metadataSource).format == format) {
    original = inputs.at(output.metadataSource).reader;
  }
  request.original = original.get();
  format->save(request, target, context);
  return channels;
}

}  // namespace pixmill
