#include "formats/palette/quantiser.h"

#include <memory>
#include <tuple>

// The cloud of colours is cut where that removes the most error (Wan, Prusinkiewicz and Wong, 1990), and the means of
// the parts are then refined by k-means.
namespace pixmill::palette {
namespace {

struct Moments {
  double weight = 0;
  std::array<double, 4> sums{};

  void add(const Bin& bin) {
    weight += bin.weight;
    for (int axis = 0; axis < 4; axis++) sums[axis] += static_cast<double>(bin.weight) * bin.point[axis];
  }
  Mean mean() const {
    Mean mean{};
    for (int axis = 0; axis < 4; axis++) mean[axis] = static_cast<float>(sums[axis] / weight);
    return mean;
  }
};

struct Cluster {
  explicit Cluster(std::span<Bin> members) : bins(members) {
    Moments moments;
    for (const Bin& bin : bins) moments.add(bin);
    mean = moments.mean();
    for (const Bin& bin : bins) {
      const Mean offset = offsetOf(bin);
      for (int i = 0; i < 4; i++) {
        for (int j = 0; j < 4; j++) scatter[i][j] += bin.weight * offset[i] * offset[j];
      }
    }
    for (int axis = 0; axis < 4; axis++) error += scatter[axis][axis];
    if (error > 0) findPrincipalAxis();
  }

  Mean offsetOf(const Bin& bin) const {
    Mean offset{};
    for (int axis = 0; axis < 4; axis++) offset[axis] = static_cast<float>(bin.point[axis]) - mean[axis];
    return offset;
  }

  /// By power iteration.
  void findPrincipalAxis() {
    int widest = 0;
    for (int axis = 1; axis < 4; axis++) widest = scatter[axis][axis] > scatter[widest][widest] ? axis : widest;
    direction[widest] = 1;
    for (int round = 0; round < 4; round++) {
      Mean next{};
      for (int i = 0; i < 4; i++) {
        for (int j = 0; j < 4; j++) next[i] += scatter[i][j] / static_cast<float>(error) * direction[j];
      }
      const float length = std::sqrt(next[0] * next[0] + next[1] * next[1] + next[2] * next[2] + next[3] * next[3]);
      for (int i = 0; i < 4; i++) direction[i] = next[i] / length;
      spread = length * error;
    }
  }

  std::span<Bin> bins;
  Mean mean{};
  std::array<Mean, 4> scatter{};
  double error = 0;
  /// Where the colours spread most, and the part of the error that lies that way.
  Mean direction{};
  double spread = 0;
};

/// Moves the bins that pass `test` to the front, and counts them. Unlike `std::partition`, it gives one order in every
/// standard library.
template <typename Test>
size_t moveToFront(std::span<Bin> bins, Test test) {
  size_t count = 0;
  for (Bin& bin : bins) {
    const bool passes = test(bin);
    std::swap(bin, bins[count]);
    count += passes ? 1 : 0;
  }
  return count;
}

std::vector<Cluster> clustersOf(std::span<Bin> bins, size_t most, double allowedError) {
  std::vector<Cluster> clusters;
  const size_t opaque = most < 2 ? 0 : moveToFront(bins, [](const Bin& bin) { return isOpaque(bin.point); });
  for (const std::span<Bin> part : {bins.first(opaque), bins.subspan(opaque)}) {
    if (!part.empty()) clusters.emplace_back(part);
  }
  while (clusters.size() < most) {
    double error = 0;
    for (const Cluster& cluster : clusters) error += cluster.error;
    if (error <= allowedError) break;
    Cluster& worst = *std::ranges::max_element(clusters, {}, &Cluster::spread);
    if (worst.spread == 0) break;
    const Mean axis = worst.direction;
    const std::span<Bin> members = worst.bins;
    const size_t cut = moveToFront(members, [&](const Bin& bin) {
      const Mean offset = worst.offsetOf(bin);
      return offset[0] * axis[0] + offset[1] * axis[1] + offset[2] * axis[2] + offset[3] * axis[3] < 0;
    });
    if (cut == 0 || cut == members.size()) {
      worst.spread = 0;
      continue;
    }
    worst = Cluster(members.first(cut));
    clusters.emplace_back(members.subspan(cut));
  }
  return clusters;
}

/// One round of k-means. The clear colour and opaque alpha stay as they are. A `stride` above 1 steps past the mean,
/// which gets there in far fewer rounds.
void refine(Colours& colours, std::span<const Bin> bins, float stride) {
  const auto map = std::make_unique<ColourMap>(colours);
  std::vector<Moments> moments(colours.size());
  std::vector<const Bin*> plainest(colours.size());
  for (const Bin& bin : bins) {
    const int index = map->nearest(bin.point, isOpaque(bin.point));
    moments[index].add(bin);
    if (bin.plainColour != 0 && (plainest[index] == nullptr || bin.weight > plainest[index]->weight)) {
      plainest[index] = &bin;
    }
  }
  for (size_t i = 0; i < colours.size(); i++) {
    if (colours[i] == 0 || moments[i].weight == 0) continue;
    // A background that is one level off would be dithered, and show against the page that it was made for.
    const bool isPlain = plainest[i] != nullptr && plainest[i]->weight * 2 > moments[i].weight;
    Mean mean = moments[i].mean();
    const ColourPoint& from = map->point(static_cast<int>(i));
    for (int axis = 0; axis < 4; axis++) mean[axis] = std::lerp(static_cast<float>(from[axis]), mean[axis], stride);
    if (alphaOf(colours[i]) == 255) mean[3] = kCorner[3];
    const PackedRgba refined = isPlain ? plainest[i]->plainColour : colourOf(mean);
    if (alphaOf(colours[i]) < 255 || alphaOf(refined) == 255) colours[i] = refined;
  }
}

}  // namespace

Colours choosePalette(const Histogram& histogram, const Settings& settings, Context& context) {
  Colours colours(histogram.hasClear ? 1 : 0);
  std::vector<Bin> bins = histogram.bins;
  const double allowedError = settings.allowedError * kSquaredLevel * histogram.weight();
  for (const Cluster& cluster : clustersOf(bins, settings.colours - colours.size(), allowedError)) {
    colours.push_back(colourOf(cluster.mean));
  }
  // With one colour to give, what is mostly solid stays solid.
  if (settings.colours == 2 && histogram.hasClear && alphaOf(colours.back()) >= 128) colours.back() |= 0xff000000;
  for (int round = 0; round < settings.effort; round++) {
    context.checkCancelled();
    refine(colours, bins, round + 1 < settings.effort ? 1.8F : 1);
  }
  sortPalette(colours);
  colours.erase(std::unique(colours.begin(), colours.end()), colours.end());
  return colours;
}

void sortPalette(Colours& colours) {
  std::ranges::sort(colours, {}, [](PackedRgba colour) {
    return std::tuple(alphaOf(colour), 2 * (colour & 255) + 5 * (colour >> 8 & 255) + (colour >> 16 & 255), colour);
  });
}

double meanError(const Histogram& histogram, const ColourMap& map) {
  double error = 0;
  for (const Bin& bin : histogram.bins) {
    const ColourPoint& nearest = map.point(map.nearest(bin.point, isOpaque(bin.point)));
    error += static_cast<double>(bin.weight) * squaredDistance(bin.point, nearest);
  }
  return error / kSquaredLevel / std::max(1.0, histogram.weight());
}

}  // namespace pixmill::palette
