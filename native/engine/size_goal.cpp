#include "engine/size_goal.h"

#include <algorithm>
#include <optional>

#include "core/error.h"
#include "engine/encode.h"
#include "metadata/icc.h"
#include "tuned/lossless_jpeg.h"

namespace pixmill {
namespace {

/// More than a bisection of any dial takes.
constexpr int kMostAttempts = 12;

/// The save option that trades quality for bytes, and its range below what has been tried.
struct Dial {
  std::string_view option;
  int lowest = 1;
  int highest = 0;
};

Dial dialOf(const Output& output) {
  const Value& options = output.options;
  const auto qualityBelow = [&](int tried) -> Dial {
    if (options["lossless"].flag()) return {};
    return {"quality", options["minQuality"].integer(1), options["quality"].integer(tried) - 1};
  };
  if (output.format == "png") return {"colors", 2, std::min(255, options["colors"].integer(255))};
  if (output.format == "gif") return {"paletteBits", 1, options["paletteBits"].integer(8) - 1};
  if (output.format == "avif") return qualityBelow(50);
  // A JPEG with no quality of its own may have been copied as it was, so every quality is still to be tried.
  if (output.format == "jpeg") return qualityBelow(101);
  if (output.format == "webp") return qualityBelow(80);
  if (output.format == "tiff" && options["compression"].text("") == "jpeg") return qualityBelow(80);
  if (output.format == "pdf") return qualityBelow(91);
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

/// The input's own pixels in a file that is a right answer too; empty when there is none.
SharedBytes standIn(const Job& job, Output output, Inputs& inputs, BatchCache& cache, Context& context) {
  const bool isJpeg = output.format == "jpeg";
  if ((!isJpeg || output.metadata == MetadataPolicy::All) && mayStandIn(job, output, inputs)) {
    return inputs.at(output.metadataSource).source.all();
  }
  // A JPEG can lose its metadata without being compressed again.
  output.options = {};
  const auto rewrite = tuned::LosslessJpeg::plan(output, {job, inputs, cache, context});
  if (!rewrite) return {};
  Target target;
  rewrite->write(target, context);
  return target.take();
}

Error nothingFits(const Output& output, size_t smallest) {
  const Dial dial = dialOf(output);
  const bool hasFloor = dial.option == "quality" && dial.lowest > 1;
  return {ErrorCode::LimitExceeded,
          "it does not fit in " + std::to_string(output.maxBytes) + " bytes" +
              (hasFloor ? " at a quality of " + std::to_string(dial.lowest) + " or more" : "") + " (the smallest is " +
              std::to_string(smallest) + "); raise `maxSize`, " + (hasFloor ? "lower `minQuality`, " : "") +
              "scale it down or choose another format"};
}

struct Fit {
  SharedBytes bytes;
  int setting = 0;
};

Fit bestThatFits(size_t firstSize, const Job& job, Output output, Inputs& inputs, BatchCache& cache, Context& context,
                 const Reencoder& reencode) {
  auto [option, lowest, highest] = dialOf(output);
  std::vector<int> roots;
  for (int i = 0; i < kMostAttempts; i++) roots.insert(roots.end(), output.pages.begin(), output.pages.end());
  std::optional<Evaluator> evaluator;
  // Only libvips makes palettes.
  if (!reencode || output.format == "png") evaluator.emplace(job, roots, inputs, cache, context);
  if (output.format == "png") output.options.set("palette", true);

  Fit best;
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
    best = {attempt.take(), setting};
    lowest = setting + 1;
  }
  if (best.bytes.empty()) throw nothingFits(output, smallest);
  return best;
}

}  // namespace

SharedBytes withinSizeGoal(SharedBytes encoded, const Job& job, const Output& output, Inputs& inputs, BatchCache& cache,
                           Context& context, const Reencoder& reencode, Value* outcome) {
  const bool isTooLarge = output.maxBytes > 0 && encoded.size() > output.maxBytes;
  if (output.keepSmaller || isTooLarge) {
    SharedBytes original = standIn(job, output, inputs, cache, context);
    if (!original.empty() && original.size() <= encoded.size()) encoded = std::move(original);
  }
  if (output.maxBytes == 0 || encoded.size() <= output.maxBytes) return encoded;

  const auto [bytes, setting] = bestThatFits(encoded.size(), job, output, inputs, cache, context, reencode);
  const std::string_view option = dialOf(output).option;
  if (option != "quality") {
    const int colours = option == "colors" ? setting : 1 << setting;
    context.warn("reduced to a palette of at most " + std::to_string(colours) + " colours to fit");
  } else if (outcome != nullptr) {
    outcome->set("quality", setting);
  }
  return bytes;
}

}  // namespace pixmill
