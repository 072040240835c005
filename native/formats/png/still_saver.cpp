#include "formats/png/still_saver.h"

#include <algorithm>
#include <cstring>

#include "core/thread_pool.h"
#include "formats/png/file_writer.h"
#include "strips/convert.h"

namespace pixmill::png {
namespace {

/// A smaller picture is not worth asking twice whether it could have a palette.
constexpr uint64_t kLeastStreamedBytes = uint64_t{1} << 20;
/// A larger picture is not searched for a palette.
constexpr uint64_t kMostGatheredBytes = uint64_t{192} << 20;
/// Fewer pixels cannot speak for the whole picture.
constexpr int kLeastSample = 16384;

/// The rows that have been read and not yet written.
class Gathering {
 public:
  Gathering(Strips picture, Context& context)
      : rows_(interleaved(std::move(picture))), length_(info().layout.rowBytes(info().size.width)), context_(context) {}

  const RasterInfo& info() const { return rows_.info(); }
  uint64_t wholeBytes() const { return uint64_t{length_} * info().size.height; }
  int count() const { return count_; }
  bool hasAll() const { return rows_.isAtEnd(); }

  void makeRoomFor(int count) { samples_.resize(std::max(samples_.size(), length_ * count)); }

  /// Reads on until it holds this many rows, or the last.
  void fillTo(int count) {
    makeRoomFor(std::min(count, info().size.height));
    while (count_ < count && !hasAll()) {
      context_.checkCancelled();
      const PlaneRows& rows = rows_.take(count - count_)[0];
      for (int y = rows.first; y < rows.end(); y++)
        std::memcpy(samples_.data() + length_ * count_++, rows.row(y), length_);
    }
  }

  Pixels rows(int first, int count) const {
    return {samples_.data() + length_ * first,
            length_,
            {info().size.width, count},
            info().layout.channels(),
            info().layout.depth};
  }

  void dropFirst(int count) {
    count_ -= count;
    std::memmove(samples_.data(), samples_.data() + length_ * count, length_ * count_);
  }

 private:
  StripCursor rows_;
  size_t length_;
  Context& context_;
  Buffer samples_;
  int count_ = 0;
};

/// Looks at ever sparser samples. False as soon as one of them rules it out; otherwise it has gathered all rows.
bool mayBeReduced(Gathering& gathering, const Metadata& metadata) {
  const Size size = gathering.info().size;
  const int sample = kLeastSample / size.width + 1;
  gathering.makeRoomFor(size.height);
  for (int end = sample; gathering.wholeBytes() >= kLeastStreamedBytes && end < size.height; end *= 2) {
    gathering.fillTo(end);
    if (!RowPacker::reducing(gathering.rows(end - sample, sample), metadata).isNeeded()) return false;
  }
  gathering.fillTo(size.height);
  return true;
}

}  // namespace

void saveStill(Strips picture, const Settings& settings, Metadata metadata, Target& target, Context& context) {
  Gathering gathering(std::move(picture), context);
  const auto& [size, layout, profile] = gathering.info();
  metadata.icc = profile;
  if (settings.isInterlaced ||
      (settings.reduce && gathering.wholeBytes() <= kMostGatheredBytes && mayBeReduced(gathering, metadata))) {
    gathering.fillTo(size.height);
    return encode(gathering.rows(0, size.height), settings, metadata, target, context);
  }
  const RowPacker packer(layout.channels(), layout.depth);
  FileWriter writer(packer, settings.compression, target, context);
  writer.begin(size, metadata);
  while (gathering.count() > 0 || !gathering.hasAll()) {
    gathering.fillTo(writer.bandRows() * availableThreads());
    // Whole bands only, so that the bytes do not depend on how many threads were free.
    const int count = gathering.count() - (gathering.hasAll() ? 0 : gathering.count() % writer.bandRows());
    writer.write(gathering.rows(0, count));
    gathering.dropFirst(count);
  }
  writer.end();
}

}  // namespace pixmill::png
