#include "engine/size_goal.h"

#include <algorithm>

#include "core/error.h"
#include "engine/transcode.h"
#include "formats/registry.h"
#include "metadata/icc.h"

namespace pixmill {
namespace {

/// Whether the input file, byte for byte, would be a right answer too.
bool mayStandIn(const Job& job, const Output& output, Inputs& inputs) {
  if (output.metadataSource < 0 || output.xDensity > 0 || !output.layers.isNull()) return false;
  const Input input = inputs.at(output.metadataSource);
  const Header& header = input.header();
  const auto isUntouched = [&](int page) {
    return job.nodes[page].op == "load" && job.nodes[page].source == output.metadataSource;
  };
  const Metadata& metadata = header.metadata;
  const bool hasMetadata = !metadata.exif.empty() || !metadata.xmp.empty() || !metadata.iptc.empty();
  const bool isSrgb = header.model != ColourModel::Cmyk && (metadata.icc.empty() || isSrgbProfile(metadata.icc.span()));
  return input.format->info().name == output.format && std::ssize(output.pages) == header.frames &&
         std::ranges::all_of(output.pages, isUntouched) && (output.metadata == MetadataPolicy::All || !hasMetadata) &&
         (isSrgb || !output.convertToSrgb);
}

/// The input's own pixels in a file that is a right answer too; empty when there is none.
SharedBytes standIn(const Job& job, Output output, Inputs& inputs, Context& context) {
  const bool mayBeCopied = mayStandIn(job, output, inputs);
  output.options = {};
  const bool needsFiltering = !mayBeCopied || output.metadata != MetadataPolicy::All;
  if (const auto transcoding = needsFiltering ? transcodingFor(job, output, inputs) : std::nullopt) {
    Target target;
    transcoding->write(target, context);
    return target.take();
  }
  return mayBeCopied ? inputs.at(output.metadataSource).source.all() : SharedBytes();
}

Error nothingFits(const Output& output, const QualityRange& range, size_t smallest) {
  const bool hasFloor = range.option == "quality" && range.lowest > 1;
  return {ErrorCode::LimitExceeded,
          "it does not fit in " + std::to_string(output.maxBytes) + " bytes" +
              (hasFloor ? " at a quality of " + std::to_string(range.lowest) + " or more" : "") + " (the smallest is " +
              std::to_string(smallest) + "); raise `maxSize`, " + (hasFloor ? "lower `minQuality`, " : "") +
              "scale it down or choose another format"};
}

struct Fit {
  SharedBytes bytes;
  int setting = 0;
};

Fit bestThatFits(size_t firstSize, Output output, const QualityRange& range, const Reencoder& reencode) {
  for (const auto& [name, value] : range.implied) output.options.set(name, value);
  Fit best;
  size_t smallest = firstSize;
  for (int lowest = range.lowest, highest = range.highest; lowest <= highest;) {
    const int setting = (lowest + highest + 1) / 2;
    output.options.set(range.option, setting);
    Target attempt;
    reencode(output, attempt);
    smallest = std::min<size_t>(smallest, attempt.size());
    if (attempt.size() > output.maxBytes) {
      highest = setting - 1;
      continue;
    }
    best = {attempt.take(), setting};
    lowest = setting + 1;
  }
  if (best.bytes.empty()) throw nothingFits(output, range, smallest);
  return best;
}

}  // namespace

SharedBytes withinSizeGoal(SharedBytes encoded, const Job& job, const Output& output, Inputs& inputs, Context& context,
                           const Reencoder& reencode, Value& outcome) {
  const bool isTooLarge = output.maxBytes > 0 && encoded.size() > output.maxBytes;
  if (output.keepSmaller || isTooLarge) {
    SharedBytes original = standIn(job, output, inputs, context);
    if (!original.empty() && original.size() <= encoded.size()) encoded = std::move(original);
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
