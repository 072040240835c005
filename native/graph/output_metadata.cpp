#include "graph/output_metadata.h"

#include <algorithm>

#include "formats/registry.h"
#include "graph/pixel_trace.h"
#include "metadata/icc.h"

namespace pixmill {
namespace {

PixelChange changeOf(const Job& job, const Output& output, const Format* format, const Header& header) {
  const int page = output.pages[0];
  PixelChange change{.size = job.nodes[page].size};
  const PixelTrace trace = traceOf(page, output.metadataSource, job);
  if (trace.map) {
    change.map = PointMap::of(Turn::ofExif(header.orientation)).then(*trace.map);
  } else if (header.layers.empty() || !output.layers["sameCanvas"].flag(change.size == header.size)) {
    change.map.reset();
  }
  change.isSamePicture = trace.isOnlyTurned;
  change.leavesLayers =
      !header.layers.empty() && !change.isSamePicture && output.layers["layers"].items().size() < header.layers.size();

  const FormatInfo::Holds holds = format != nullptr ? format->holdsWith(output.options) : FormatInfo::Holds();
  const bool becomesSrgb = output.convertToSrgb || !holds.profile || (header.model == ColourModel::Cmyk && !holds.cmyk);
  const bool convertsProfile =
      trace.map ? trace.convertsProfile : std::ranges::find(job.nodes, "convert-profile", &Node::op) != job.nodes.end();
  change.isSrgb = becomesSrgb;
  change.changesColourSpace =
      convertsProfile || (becomesSrgb && output.metadata != MetadataPolicy::None && !isSrgb(header));
  return change;
}

}  // namespace

bool isSrgb(const Header& header) {
  return header.model != ColourModel::Cmyk &&
         (header.metadata.icc.empty() || isSrgbProfile(header.metadata.icc.span()));
}

std::pair<double, double> densityOf(int page, int source, const Header& header, const Job& job) {
  double x = header.metadata.xDensity;
  double y = header.metadata.yDensity;
  if (header.orientation >= 5) std::swap(x, y);
  const auto map = x == y ? std::nullopt : traceOf(page, source, job).map;
  if (!map) return {x, y};

  // Pixels that are not square: a stretch changes their shape, and the finer density stays.
  const bool exchanges = map->exchangesAxes();
  const Size from = oriented(header.uprightSize(), exchanges ? 6 : 1);
  const Size to = job.nodes[page].size;
  if (exchanges) std::swap(x, y);
  const double across = x * std::abs(exchanges ? map->xy : map->xx) * to.width / from.width;
  const double down = y * std::abs(exchanges ? map->yx : map->yy) * to.height / from.height;
  const double factor = std::max(x, y) / std::max(across, down);
  const auto rounded = [&](double density) { return std::round(density * factor * 100) / 100; };
  // A size in whole pixels is a little off the true proportion.
  return std::abs(across * y / (down * x) - 1) < 0.02 ? std::pair{x, y} : std::pair{rounded(across), rounded(down)};
}

MetadataTerms termsFor(const Job& job, const Output& output, Inputs& inputs) {
  const Format* format = formatNamed(output.format);
  MetadataTerms terms{.policy = output.metadata, .edits = output.metadataEdits, .format = output.format};
  if (format != nullptr) terms.room = format->info().room;
  terms.change.size = job.nodes[output.pages[0]].size;
  if (output.metadataSource >= 0) {
    const Input input = inputs.at(output.metadataSource);
    terms.change = changeOf(job, output, format, input.header());
    terms.isConversion = input.format != format && output.replacing == Replacing::Nothing;
    std::tie(terms.xDensity, terms.yDensity) = densityOf(output.pages[0], output.metadataSource, input.header(), job);
  }
  if (output.xDensity > 0) {
    terms.xDensity = output.xDensity;
    terms.yDensity = output.yDensity;
    terms.setsDensity = true;
  }
  return terms;
}

Metadata metadataFor(const Job& job, const Output& output, Inputs& inputs) {
  const MetadataTerms terms = termsFor(job, output, inputs);
  // Samples in memory have no place for metadata, and nobody expects one.
  if (output.format == "raw") return {.xDensity = terms.xDensity, .yDensity = terms.yDensity};
  if (output.metadataSource < 0) return metadataForOutput({}, terms, *output.losses);
  return metadataForOutput(inputs.at(output.metadataSource).header().metadata, terms, *output.losses);
}

}  // namespace pixmill
