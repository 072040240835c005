#pragma once

#include "core/turn.h"
#include "kernels/resizer.h"
#include "strips/strip_source.h"

namespace pixmill {

/// Any crops and turns with at most one resize among them, as one resampling and then one turn.
class View {
 public:
  /// The whole of a picture, unchanged.
  explicit View(Size source) : source_(source), x_(Axis::whole(source.width)), y_(Axis::whole(source.height)) {}

  // These three speak of the picture as the view shows it so far.
  void crop(const Rect& area);
  void turn(const Turn& next) { turn_ = turn_.then(next); }
  /// Only for a view that is not resized yet.
  void resize(Size size, Filter filter);

  // These give the same view of another source.
  /// One that becomes this view's source by `turn`, as a stored picture does by its orientation.
  View ofUnturned(const Turn& turn) const;
  /// The same picture at another size. Only for a view that is resized and hides nothing.
  View ofScaled(Size source) const;
  /// A part that holds all of `reach()`.
  View ofPart(const Rect& part) const;

  Size sourceSize() const { return source_; }
  Size size() const { return turn_.applyTo(unturnedSize()); }
  Size unturnedSize() const { return {x_.count, y_.count}; }
  const Turn& turning() const { return turn_; }
  Filter filter() const { return filter_; }
  bool isResized() const { return isResized_; }
  bool isEnlarged() const { return x_.ratio() < 1 || y_.ratio() < 1; }
  /// Whether it shows all of its source at its own size, though perhaps turned.
  bool keepsAllPixels() const;
  /// Whether the two differ in size alone.
  bool showsTheSameAs(const View& other) const;

  /// What a crop before the resize leaves of the source. The filter sees nothing outside it.
  Rect window() const { return {x_.begin, y_.begin, x_.end - x_.begin, y_.end - y_.begin}; }
  bool hidesPixels() const { return window().size() != source_; }
  /// The size that the resize gives the window, and the part of that which shows.
  Size resizedWindow() const;
  Rect shownPart() const;
  /// The source pixels that can have any effect on the result, chroma included.
  Rect reach() const;

  /// For one plane, given where its samples lie in the source, and how many pixels one covers in the turned result.
  Resampling resampling(const PlaneGrid& source, Size resultStep) const;

  bool operator==(const View&) const = default;

 private:
  Size source_;
  Axis x_;
  Axis y_;
  Filter filter_ = Filter::Lanczos3;
  bool isResized_ = false;
  Turn turn_;
};

}  // namespace pixmill
