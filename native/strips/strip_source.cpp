#include "strips/strip_source.h"

#include <algorithm>

#include "core/error.h"

namespace pixmill {

PlaneGrid StripSource::gridOfLayout(int plane) const {
  const Size step = layout().stepOf(plane);
  return {info_.planeSize(plane), static_cast<double>(step.width), static_cast<double>(step.height)};
}

bool StripSource::isOnGridOfLayout() const {
  for (int plane = 0; plane < layout().planes(); plane++) {
    if (gridOf(plane) != gridOfLayout(plane)) return false;
  }
  return true;
}

const Strip& StripCursor::take(int most) {
  if (current_ == nullptr || y_ == (*current_)[0].end()) current_ = source_->next();
  if (current_ == nullptr) throw Error(ErrorCode::Internal, "a row past the last was read");
  const int end = std::min((*current_)[0].end(), y_ + most);
  const PixelLayout& layout = source_->layout();
  for (int plane = 0; plane < layout.planes(); plane++) {
    const PlaneRows& rows = (*current_)[plane];
    const int step = layout.stepOf(plane).height;
    const int first = y_ / step;
    part_[plane] = {rows.row(first), rows.stride, first, (end + step - 1) / step - first};
  }
  y_ = end;
  return part_;
}

}  // namespace pixmill
