#include "formats/png/fewer_colours.h"

#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <unordered_map>
#include <vector>

#include "formats/png/pixel_format.h"

namespace pixmill::png {
namespace {

struct Cluster {
  /// Weighted by alpha, which is last.
  std::array<double, 4> mean{};
  double pixels = 0;
  std::vector<uint32_t> members;

  /// The squared error that merging adds.
  double costWith(const Cluster& other) const {
    double squares = 0;
    for (size_t c = 0; c < 4; c++) squares += (mean[c] - other.mean[c]) * (mean[c] - other.mean[c]);
    return squares * pixels * other.pixels / (pixels + other.pixels);
  }

  void absorb(const Cluster& other) {
    pixels += other.pixels;
    for (size_t c = 0; c < 4; c++) mean[c] += (other.mean[c] - mean[c]) * other.pixels / pixels;
    members.insert(members.end(), other.members.begin(), other.members.end());
  }

  uint32_t colour() const {
    const auto plain = [&](size_t c) {
      return static_cast<uint8_t>(mean[3] > 0 ? std::lround(mean[c] * 255 / mean[3]) : 0);
    };
    return std::bit_cast<uint32_t>(Rgba{plain(0), plain(1), plain(2), static_cast<uint8_t>(std::lround(mean[3]))});
  }
};

void mergeCheapestPair(std::vector<Cluster>& clusters) {
  double least = std::numeric_limits<double>::max();
  std::pair<size_t, size_t> pair;
  for (size_t a = 0; a < clusters.size(); a++) {
    for (size_t b = a + 1; b < clusters.size(); b++) {
      const double cost = clusters[a].costWith(clusters[b]);
      if (cost < least) pair = {a, b};
      least = std::min(least, cost);
    }
  }
  clusters[pair.first].absorb(clusters[pair.second]);
  clusters.erase(clusters.begin() + static_cast<ptrdiff_t>(pair.second));
}

}  // namespace

void mergeColours(MutableByteSpan samples, size_t channels, size_t most) {
  const auto colourAt = [&](size_t at) {
    uint32_t colour = UINT32_MAX;
    std::memcpy(&colour, &samples[at], channels);
    return colour;
  };
  std::vector<Cluster> clusters;
  std::unordered_map<uint32_t, size_t> places;
  for (size_t at = 0; at < samples.size(); at += channels) {
    const auto [place, isNew] = places.try_emplace(colourAt(at), clusters.size());
    if (isNew) {
      const auto [red, green, blue, alpha] = std::bit_cast<Rgba>(place->first);
      const double weight = alpha / 255.0;
      clusters.push_back({{red * weight, green * weight, blue * weight, 255 * weight}, 0, {place->first}});
    }
    clusters[place->second].pixels++;
  }
  while (clusters.size() > most) mergeCheapestPair(clusters);

  std::unordered_map<uint32_t, uint32_t> replacements;
  for (const Cluster& cluster : clusters) {
    for (const uint32_t member : cluster.members) replacements[member] = cluster.colour();
  }
  for (size_t at = 0; at < samples.size(); at += channels) {
    std::memcpy(&samples[at], &replacements[colourAt(at)], channels);
  }
}

}  // namespace pixmill::png
