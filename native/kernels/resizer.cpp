#include "kernels/resizer.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "kernels/resample.h"

namespace pixmill {
namespace {

constexpr int kMostPlanes = 4;

class Copier final : public Resizer {
 public:
  Copier(const Resampling& resampling, std::span<Plane> outputs)
      : left_(static_cast<int>(resampling.x.start)), outputs_(outputs) {
    const int top = static_cast<int>(resampling.y.start);
    needRows(top, top + resampling.y.count);
  }

 private:
  void take(const uint8_t* const* rows) override {
    for (Plane& output : outputs_) std::memcpy(output.row(y_), *rows++ + left_, output.size().width);
    y_++;
  }

  int left_;
  std::span<Plane> outputs_;
  int y_ = 0;
};

/// The latest rows of several planes.
class RowRing {
 public:
  RowRing() = default;
  RowRing(int planes, int rows, int width, bool isFine)
      : rows_(rows),
        isFine_(isFine),
        // An odd number of cache lines, so that the samples of a column do not all fall in one cache set.
        stride_(((static_cast<size_t>(width) + 63) / 64 * (isFine ? sizeof(FineSample) : 1) | 1) * 64),
        samples_(stride_ * rows * planes) {}

  bool isFine() const { return isFine_; }
  size_t fineStride() const { return stride_ / sizeof(FineSample); }
  uint8_t* bytes(int plane, int y) { return samples_.data() + stride_ * (plane * rows_ + y % rows_); }
  FineSample* fine(int plane, int y) { return reinterpret_cast<FineSample*>(bytes(plane, y)); }

  /// The `list.size()` rows from `first` on, which are all that the ring holds.
  void list(int plane, int first, std::span<const void*> list) {
    const uint8_t* top = bytes(plane, 0);
    int slot = first % rows_;
    for (const void*& row : list) {
      row = top + stride_ * slot;
      slot = slot + 1 == rows_ ? 0 : slot + 1;
    }
  }

 private:
  int rows_ = 1;
  bool isFine_ = false;
  size_t stride_ = 0;
  Buffer samples_;
};

/// From 8 to 1 on, rows are first averaged in groups, so that a thumbnail of a huge picture needs few of them in
/// memory. The filter is still left 4 to 1 or more, which hides the averaging.
int groupSizeFor(const Axis& y) { return static_cast<int>(std::clamp(y.ratio() / 4, 1.0, 64.0)); }

Axis grouped(const Axis& y, int group) {
  const int groups = (y.end - y.begin + group - 1) / group;
  return {(y.start - y.begin) / group, y.length / group,      0, groups, y.count,
          y.firstOverhang / group,     y.lastOverhang / group};
}

/// Rows are filtered as they come, and columns once a band of rows is there.
class TwoPassResizer final : public Resizer {
 public:
  TwoPassResizer(const Resampling& resampling, std::span<Plane> outputs, bool hasAlpha, SimdLevel level)
      : kernels_(kernelsAt<ResampleKernels>(level)),
        outputs_(outputs),
        planes_(static_cast<int>(outputs.size())),
        size_(outputs[0].size()),
        hasAlpha_(hasAlpha),
        group_(groupSizeFor(resampling.y)),
        columnTaps_(columnTapsFor(resampling.x, resampling.filter)),
        rowTaps_(rowTapsFor(grouped(resampling.y, group_), resampling.filter)),
        ring_(planes_, rowTaps_->count, columnTaps_->span, hasAlpha || group_ > 1),
        band_(planes_, kBandRows, columnTaps_->span + columnTaps_->count, true),
        scratch_(band_.fineStride() * sizeof(FineSample) * kBandRows),
        rowList_(std::max(rowTaps_->count, group_ + 1)) {
    if (group_ > 1) groupRing_ = RowRing(planes_, (group_ + 1) & ~1, columnTaps_->span, hasAlpha);
    if (hasAlpha) weighted_ = RowRing(planes_, kBandRows, size_.width, true);
    const int first = resampling.y.begin + rowTaps_->origin * group_;
    needRows(first, std::min(first + rowTaps_->span * group_, resampling.y.end));
  }

 private:
  void take(const uint8_t* const* rows) override {
    if (group_ == 1) {
      store(rows, ring_, arrived_++);
    } else {
      addToGroup(rows);
    }
    while (made_ < size_.height && (isDone() || rowTaps_->firsts[made_] + rowTaps_->count <= arrived_)) makeRow();
  }

  void store(const uint8_t* const* rows, RowRing& ring, int y) {
    std::array<const uint8_t*, kMostPlanes> from{};
    std::array<FineSample*, kMostPlanes> to{};
    for (int plane = 0; plane < planes_; plane++) {
      from[plane] = rows[plane] + columnTaps_->origin;
      to[plane] = ring.fine(plane, y);
      if (!hasAlpha_) std::memcpy(to[plane], from[plane], columnTaps_->span);
    }
    if (hasAlpha_) kernels_.premultiply(from.data(), planes_, columnTaps_->span, to.data());
  }

  void addToGroup(const uint8_t* const* rows) {
    store(rows, groupRing_, inGroup_++);
    if (inGroup_ < group_ && !isDone()) return;
    std::array<int16_t, 64> weights{};
    for (int i = 0; i < inGroup_; i++) {
      weights[i] = static_cast<int16_t>(((i + 1) << kWeightBits) / inGroup_ - (i << kWeightBits) / inGroup_);
    }
    for (int plane = 0; plane < planes_; plane++) {
      filterRows(groupRing_, plane, 0, std::span(weights).first((inGroup_ + 1) & ~1), ring_.fine(plane, arrived_));
    }
    arrived_++;
    inGroup_ = 0;
  }

  void filterRows(RowRing& ring, int plane, int first, std::span<const int16_t> weights, FineSample* out) {
    ring.list(plane, first, std::span(rowList_).first(weights.size()));
    const auto filter = ring.isFine() ? kernels_.filterFineRows : kernels_.filterByteRows;
    filter({rowList_.data(), weights.data(), static_cast<int>(weights.size())}, columnTaps_->span, out);
  }

  void makeRow() {
    const auto weights =
        std::span(rowTaps_->weights).subspan(static_cast<size_t>(made_) * rowTaps_->count, rowTaps_->count);
    for (int plane = 0; plane < planes_; plane++) {
      filterRows(ring_, plane, rowTaps_->firsts[made_], weights, band_.fine(plane, made_));
    }
    const int inBand = made_++ % kBandRows + 1;
    if (inBand == kBandRows || made_ == size_.height) finishBand(made_ - inBand, inBand);
  }

  void finishBand(int top, int rows) {
    const ColumnTaps taps{columnTaps_->firsts.data(), columnTaps_->weights.data(), columnTaps_->count, size_.width};
    for (int plane = 0; plane < planes_; plane++) {
      const Band band{band_.fine(plane, 0), band_.fineStride(), rows, scratch_.data()};
      if (hasAlpha_) {
        kernels_.filterColumnsToFine(band, taps, weighted_.fine(plane, 0), weighted_.fineStride());
      } else {
        kernels_.filterColumnsToBytes(band, taps, outputs_[plane].row(top), outputs_[plane].stride());
      }
    }
    for (int y = 0; hasAlpha_ && y < rows; y++) unpremultiply(top + y);
  }

  void unpremultiply(int y) {
    std::array<const FineSample*, kMostPlanes> from{};
    std::array<uint8_t*, kMostPlanes> to{};
    for (int plane = 0; plane < planes_; plane++) {
      from[plane] = weighted_.fine(plane, y);
      to[plane] = outputs_[plane].row(y);
    }
    kernels_.unpremultiply(from.data(), planes_, size_.width, to.data());
  }

  const ResampleKernels& kernels_;
  std::span<Plane> outputs_;
  int planes_;
  Size size_;
  bool hasAlpha_;
  int group_;
  std::shared_ptr<const FilterTaps> columnTaps_;
  std::shared_ptr<const FilterTaps> rowTaps_;
  RowRing groupRing_;
  RowRing ring_;
  RowRing band_;
  RowRing weighted_;
  Buffer scratch_;
  std::vector<const void*> rowList_;
  int inGroup_ = 0;
  int arrived_ = 0;
  int made_ = 0;
};

}  // namespace

std::unique_ptr<Resizer> Resizer::create(const Resampling& resampling, std::span<Plane> outputs, bool lastIsAlpha,
                                         SimdLevel level) {
  if (resampling.x.isCopy() && resampling.y.isCopy()) return std::make_unique<Copier>(resampling, outputs);
  return std::make_unique<TwoPassResizer>(resampling, outputs, lastIsAlpha, level);
}

}  // namespace pixmill
