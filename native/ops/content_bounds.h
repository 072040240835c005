#pragma once

#include <climits>
#include <span>
#include <vector>

namespace pixmill {

/// A box by its edges, of which `right` and `bottom` lie just outside.
struct Edges {
  int left = INT_MAX;
  int top = INT_MAX;
  int right = 0;
  int bottom = 0;

  void include(const Edges& other);
};

/// Finds the box around a picture's content, less the specks of dust. A speck is judged as a connected whole, so that
/// a thin strap or cable, which an erosion would take for dust, stays with its product. It holds one row.
class ContentBounds {
 public:
  /// Content that fits a square of `dust` pixels and touches nothing else is a speck.
  explicit ContentBounds(int dust) : dust_(dust) {}

  /// Rows come from the top; what is not 0 is content.
  void addRow(std::span<const char> isContent);
  /// `right` is 0 while there is no content.
  const Edges& edges() const { return found_; }

 private:
  struct Run {
    int start;
    int end;
    int part;
  };

  int dust_;
  int y_ = 0;
  /// The last row's runs, and the connected parts that reach that row.
  std::vector<Run> runs_;
  std::vector<Edges> parts_;
  Edges found_;
};

}  // namespace pixmill
