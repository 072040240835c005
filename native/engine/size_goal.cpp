#include "engine/size_goal.h"

#include <algorithm>
#include <optional>

#include "core/error.h"
#include "engine/encode.h"
#include "metadata/icc.h"

namespace pixmill {
namespace {

/// More than a bisection of any dial takes.
constexpr int kMostAttempts = 12;

/// The save option that trades quality for bytes, and its range below what has been tried.
struct Dial {
  const char* option = nullptr;
  int lowest = 1;
  int highest = 0;
};

Dial dialOf(const Output& output) {
  const Value& options = output.options;
  const bool isLossless = options["lossless"].flag();
  if (output.format == "png") return {"colors", 2, std::min(255, options["colors"].integer(255))};
  if (output.format == "gif") return {"paletteBits", 1, options["paletteBits"].integer(8) - 1};
  if (output.format == "avif" && !isLossless) return {"quality", 1, options["quality"].integer(50) - 1};
  // A JPEG with no quality of its own may have been copied as it was, so every quality is still to be tried.
  if (output.format == "jpeg") return {"quality", 1, options["quality"].integer(101) - 1};
  if (output.format == "webp" && !isLossless) return {"quality", 1, options["quality"].integer(80) - 1};
  if (output.format == "pdf" && !isLossless) return {"quality", 1, options["quality"].integer(91) - 1};
  return {};
}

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

Error nothingFits(const Output& output, size_t smallest) {
  return {ErrorCode::LimitExceeded, "it does not fit in " + std::to_string(output.maxBytes) +
                                        " bytes (the smallest is " + std::to_string(smallest) +
                                        "); raise --max-size, scale it down or choose another format"};
}

SharedBytes bestThatFits(size_t firstSize, const Job& job, Output output, Inputs& inputs, BatchCache& cache,
                         Context& context, const Reencoder& reencode) {
  auto [option, lowest, highest] = dialOf(output);
  std::vector<int> roots;
  for (int i = 0; i < kMostAttempts; i++) roots.insert(roots.end(), output.pages.begin(), output.pages.end());
  std::optional<Evaluator> evaluator;
  // Only libvips makes palettes.
  if (!reencode || output.format == "png") evaluator.emplace(job, roots, inputs, cache, context);
  if (output.format == "png") output.options.set("palette", true);

  SharedBytes best;
  int bestSetting = 0;
  size_t smallest = firstSize;
  while (lowest <= highest) {
    const int setting = (lowest + highest + 1) / 2;
    output.options.set(option, setting);
    Target attempt;
    if (evaluator) {
      encode(job, output, *evaluator, inputs, attempt, context);
    } else {
      reencode(output, attempt);
    }
    smallest = std::min<size_t>(smallest, attempt.size());
    if (attempt.size() > output.maxBytes) {
      highest = setting - 1;
      continue;
    }
    best = attempt.take();
    bestSetting = setting;
    lowest = setting + 1;
  }
  if (best.empty()) throw nothingFits(output, smallest);
  if (output.format == "png")
    context.warn("reduced to a palette of at most " + std::to_string(bestSetting) + " colours to fit");
  return best;
}

}  // namespace

SharedBytes withinSizeGoal(SharedBytes encoded, const Job& job, const Output& output, Inputs& inputs, BatchCache& cache,
                           Context& context, const Reencoder& reencode) {
  const bool isTooLarge = output.maxBytes > 0 && encoded.size() > output.maxBytes;
  if ((output.keepSmaller || isTooLarge) && mayStandIn(job, output, inputs)) {
    const Source original = inputs.at(output.metadataSource).source;
    if (original.size() <= encoded.size()) encoded = original.all();
  }
  if (output.maxBytes == 0 || encoded.size() <= output.maxBytes) return encoded;
  return bestThatFits(encoded.size(), job, output, inputs, cache, context, reencode);
}

}  // namespace pixmill
