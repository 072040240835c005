#include "strips/stage.h"

#include <algorithm>

namespace pixmill {
namespace {

int capacityFor(const RasterInfo& info) {
  constexpr size_t kStripBytes = size_t{16} << 10;
  const size_t rowBytes = info.layout.rowBytes(info.size.width) * info.layout.planes();
  return 2 * static_cast<int>(std::clamp<size_t>(kStripBytes / 2 / rowBytes, 1, 32));
}

class MappedStrips final : public StripSource {
 public:
  MappedStrips(Strips input, const PixelLayout& layout, StripMap map)
      : StripSource(input->info().in(layout)), input_(std::move(input)), buffer_(info()), map_(std::move(map)) {}

  const Strip* next() override {
    if (input_.isAtEnd()) return nullptr;
    const Strip& in = input_.take(buffer_.capacity());
    buffer_.begin(in[0].first, in[0].count);
    map_(in, buffer_);
    return &buffer_.strip();
  }

 private:
  StripCursor input_;
  StripBuffer buffer_;
  StripMap map_;
};

class RowStrips final : public Stage {
 public:
  RowStrips(const RasterInfo& info, std::function<void(uint8_t* row)> readRow)
      : Stage(info), readRow_(std::move(readRow)) {}

 private:
  void make(StripBuffer& out) override {
    for (int y = out.strip()[0].first; y < out.strip()[0].end(); y++) readRow_(out.row(0, y));
  }

  std::function<void(uint8_t* row)> readRow_;
};

}  // namespace

StripBuffer::StripBuffer(const RasterInfo& info)
    : capacity_(capacityFor(info)), rows_({{info.size.width, capacity_}, info.layout, {}}) {}

void StripBuffer::begin(int first, int count) {
  const PixelLayout& layout = rows_.info().layout;
  for (int index = 0; index < layout.planes(); index++) {
    const Plane& plane = rows_.planes()[index];
    const int step = layout.stepOf(index).height;
    strip_[index] = {plane.row(0), plane.stride(), first / step, (count + step - 1) / step};
  }
}

const Strip* Stage::next() {
  const int count = std::min(buffer_.capacity(), info().size.height - y_);
  if (count == 0) return nullptr;
  buffer_.begin(y_, count);
  make(buffer_);
  y_ += count;
  return &buffer_.strip();
}

Strips mapped(Strips input, const PixelLayout& layout, StripMap map) {
  return std::make_unique<MappedStrips>(std::move(input), layout, std::move(map));
}

Strips stripsOfRows(const RasterInfo& info, std::function<void(uint8_t* row)> readRow) {
  return std::make_unique<RowStrips>(info, std::move(readRow));
}

}  // namespace pixmill
