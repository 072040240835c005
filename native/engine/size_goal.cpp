#include "engine/size_goal.h"

#include <algorithm>

#include "core/error.h"
#include "engine/quality_search.h"
#include "engine/stand_in.h"
#include "engine/transcode.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

/// The input's own pixels, turned upright where the format can do that without loss and nothing else is lost by it.
std::optional<StandIn> smallestCopy(const Job& job, Output output, Inputs& inputs, Context& context) {
  std::optional<StandIn> standIn = standInFor(job, output, inputs);
  if (standIn && output.metadata == MetadataPolicy::All) return standIn;
  output.options = {};
  output.maxBytes = 0;
  output.losses = std::make_shared<Ledger>();
  const auto transcoding = transcodingFor(job, output, inputs);
  if (!transcoding) return standIn;
  Target target;
  transcoding->write(target, context);
  return StandIn{Source(target.take()), output.losses->entries()};
}

struct Fit {
  SharedBytes bytes;
  int setting = 0;
};

Fit bestThatFits(size_t firstSize, Output output, const QualityRange& range, const Reencoder& reencode) {
  for (const auto& [name, value] : range.implied) output.options.set(name, value);
  Fit best;
  std::vector<uint64_t> sizes{firstSize};
  while (const std::optional<int> setting = searchQuality(range, output.maxBytes, sizes).next) {
    output.options.set(range.option, *setting);
    Target attempt;
    reencode(output, attempt);
    sizes.push_back(attempt.size());
    // Each that fits is better than the last that did.
    if (attempt.size() <= output.maxBytes) best = {attempt.take(), *setting};
  }
  return best;
}

}  // namespace

SharedBytes withinSizeGoal(SharedBytes encoded, const Job& job, const Output& output, Inputs& inputs, Context& context,
                           const Reencoder& reencode, Value& outcome) {
  const bool isTooLarge = output.maxBytes > 0 && encoded.size() > output.maxBytes;
  if (output.keepSmaller || isTooLarge) {
    const auto copy = smallestCopy(job, output, inputs, context);
    if (copy && copy->file.size() <= encoded.size()) {
      encoded = copy->file.all();
      if (output.maxBytes == 0 || encoded.size() <= output.maxBytes) copy->adoptFor(output);
    }
  }
  if (output.maxBytes == 0 || encoded.size() <= output.maxBytes) return encoded;

  const QualityRange range = formatNamed(output.format)->qualityRange(output.options);
  const auto [bytes, setting] = bestThatFits(encoded.size(), output, range, reencode);
  if (range.option != "quality") {
    const int colours = range.option == "colors" ? setting : 1 << setting;
    context.warn("reduced to a palette of at most " + std::to_string(colours) + " colours to fit");
  } else {
    outcome.set("quality", setting);
  }
  return bytes;
}

}  // namespace pixmill
