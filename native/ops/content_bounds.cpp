#include "ops/content_bounds.h"

#include <algorithm>
#include <numeric>

namespace pixmill {
namespace {

int rootOf(std::vector<int>& parents, int part) {
  while (parents[part] != part) part = parents[part] = parents[parents[part]];
  return part;
}

}  // namespace

void Edges::include(const Edges& other) {
  *this = {std::min(left, other.left), std::min(top, other.top), std::max(right, other.right),
           std::max(bottom, other.bottom)};
}

void ContentBounds::addRow(std::span<const char> isContent) {
  std::vector<Run> runs;
  for (int x = 0; x < std::ssize(isContent); x++) {
    if (isContent[x] == 0) continue;
    const int start = x;
    while (x < std::ssize(isContent) && isContent[x] != 0) x++;
    runs.push_back({start, x, static_cast<int>(parts_.size())});
    parts_.push_back({start, y_, x, y_ + 1});
  }

  std::vector<int> parents(parts_.size());
  std::iota(parents.begin(), parents.end(), 0);
  size_t first = 0;
  for (const Run& run : runs) {
    // Runs that meet at a corner touch too.
    while (first < runs_.size() && runs_[first].end < run.start) first++;
    for (size_t above = first; above < runs_.size() && runs_[above].start <= run.end; above++) {
      const int root = rootOf(parents, run.part);
      const int joined = rootOf(parents, runs_[above].part);
      parts_[root].include(parts_[joined]);
      parents[joined] = root;
    }
  }

  std::vector<Edges> growing;
  std::vector<int> places(parts_.size(), -1);
  for (Run& run : runs) {
    const int root = rootOf(parents, run.part);
    if (places[root] < 0) {
      places[root] = static_cast<int>(growing.size());
      growing.push_back(parts_[root]);
    }
    run.part = places[root];
  }
  // Whatever has outgrown a speck is content, however it goes on.
  for (const Edges& part : growing) {
    if (part.right - part.left > dust_ || part.bottom - part.top > dust_) found_.include(part);
  }
  parts_ = std::move(growing);
  runs_ = std::move(runs);
  y_++;
}

}  // namespace pixmill
