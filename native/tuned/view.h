#pragma once

#include "core/turn.h"
#include "kernels/resizer.h"
#include "tuned/picture.h"

namespace pixmill::tuned {

/// Any crops and turns with at most one resize among them, as one resampling and then one turn.
class View {
 public:
  /// The whole of a picture, unchanged.
  explicit View(Size source) : x_(Axis::whole(source.width)), y_(Axis::whole(source.height)) {}

  // These three speak of the picture as the view shows it so far.
  void crop(const Rect& area);
  void turn(const Turn& next);
  /// Only for a view that is not resized yet.
  void resize(Size size, Filter filter);

  Size size() const { return turn_.applyTo({x_.count, y_.count}); }
  bool isResized() const { return isResized_; }
  bool isEnlarged() const { return x_.ratio() < 1 || y_.ratio() < 1; }
  Filter filter() const { return filter_; }
  /// Whether the two differ in size alone.
  bool showsTheSameAs(const View& other) const;
  /// The source pixels that can have any effect on the result, chroma included.
  Rect reach() const;

  /// For one plane, given how many pixels a sample covers in the source, and in the turned result.
  Resampling resampling(double sourceStepX, double sourceStepY, Size resultStep) const;
  /// The planes that the resamplings fill, and then the result that they make.
  Picture unturnedPicture(const Layout& layout) const;
  Picture turned(Picture unturned) const;

  bool operator==(const View&) const = default;

 private:
  Axis x_;
  Axis y_;
  Filter filter_ = Filter::Lanczos3;
  bool isResized_ = false;
  Turn turn_;
};

/// The view of a picture in memory.
Picture viewed(const Picture& source, const View& view);
/// Resizes planes that are in memory together. With `hasAlpha`, the last is alpha.
void resample(std::span<const Plane> source, const Resampling& resampling, std::span<Plane> result, bool hasAlpha);

}  // namespace pixmill::tuned
