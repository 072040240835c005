#include "formats/png/scanlines.h"

#include <algorithm>
#include <cstring>

#include "core/error.h"
#include "formats/png/adam7.h"
#include "kernels/png_filters.h"

namespace pixmill::png {
namespace {

constexpr size_t kMostBatchBytes = size_t{2} << 20;
constexpr size_t kMostSurplusBytes = size_t{16} << 20;

template <size_t kPixelBytes>
void scatter(const uint8_t* pixels, const Pass& pass, int blockWidth, int width, uint8_t* row) {
  for (int left = pass.x; left < width; left += pass.xStep, pixels += kPixelBytes) {
    const int right = std::min(left + blockWidth, width);
    for (int x = left; x < right; x++) std::memcpy(row + x * kPixelBytes, pixels, kPixelBytes);
  }
}

auto scatterFor(size_t pixelBytes) {
  switch (pixelBytes) {
    case 1: return &scatter<1>;
    case 2: return &scatter<2>;
    case 3: return &scatter<3>;
    case 4: return &scatter<4>;
    case 6: return &scatter<6>;
    default: return &scatter<8>;
  }
}

}  // namespace

Scanlines::Scanlines(const PixelFormat& format, Size size, bool previews)
    : format_(format),
      size_(size),
      previews_(previews),
      passCount_(format.interlaced ? kPasses.size() : 1),
      rowBytes_(format.decodedLayout(size).rowBytes()),
      stride_((format.storedRowBytes(size.width) + 63) / 64 * 64 + FilteredPngRows::kMargin),
      batchRows_(std::clamp(static_cast<int>(kMostBatchBytes / stride_), 1, FilteredPngRows::kBatch)),
      expander_(format),
      unfiltered_(stride_ * (batchRows_ + 2)) {
  if (expander_.isNeeded()) expanded_ = Buffer(rowBytes_);
  if (format.interlaced) gathered_ = Buffer(rowBytes_ * size.height);
  beginPass(0);
}

void Scanlines::beginPass(int pass) {
  for (pass_ = pass; pass_ < passCount_; pass_++) {
    passSize_ = format_.interlaced ? kPasses[pass_].sizeIn(size_) : size_;
    if (!passSize_.empty()) break;
  }
  passRow_ = batchRow_ = batchSize_ = 0;
  std::memset(unfilteredRow(-1), 0, stride_);
}

bool Scanlines::unfilterMore() {
  const size_t length = format_.storedRowBytes(passSize_.width);
  const ByteSpan filtered = inflater_.peek((length + 1) * std::min(batchRows_, passSize_.height - passRow_));
  const size_t count = filtered.size() / (length + 1);
  if (count == 0) return false;
  for (size_t row = 0; row < count; row++) {
    if (filtered[row * (length + 1)] > static_cast<uint8_t>(PngFilter::Paeth)) {
      throw corruptError("a row names a filter that does not exist");
    }
  }
  if (batchSize_ > 0) std::memcpy(unfilteredRow(-1), unfilteredRow(batchSize_ - 1), length);
  batchSize_ = static_cast<int>(count);
  batchRow_ = 0;
  kernels<PngFilterKernels>().unfilter(
      {filtered.data(), unfilteredRow(0), stride_, length, batchSize_, format_.filterStep()});
  inflater_.skip(count * (length + 1));
  return true;
}

Scanlines::Rows Scanlines::next() {
  if (isComplete() || (batchRow_ == batchSize_ && !unfilterMore())) return {};
  const uint8_t* pixels = unfilteredRow(batchRow_++);
  if (expander_.isNeeded()) {
    expander_.expand(pixels, passSize_.width, expanded_.data());
    pixels = expanded_.data();
  }
  const Rows rows = format_.interlaced ? gather(pixels) : Rows{passRow_, 1, pixels};
  if (++passRow_ == passSize_.height) beginPass(pass_ + 1);
  return rows;
}

Scanlines::Rows Scanlines::gather(const uint8_t* pixels) {
  const Pass& pass = kPasses[pass_];
  const Size block = previews_ ? pass.block() : Size{1, 1};
  const int y = pass.y + passRow_ * pass.yStep;
  uint8_t* row = gathered_.data() + rowBytes_ * y;
  if (pass.xStep == 1) {
    std::memcpy(row, pixels, rowBytes_);
  } else {
    scatterFor(rowBytes_ / size_.width)(pixels, pass, block.width, size_.width, row);
  }
  return {y, std::min(block.height, size_.height - y), row};
}

bool Scanlines::readToEnd(Context& context) {
  // Damage can also lengthen a stream, and only the checksum tells that from a careless writer.
  for (size_t count = 0; (count = inflater_.peek(kHistoryBytes).size()) > 0; inflater_.skip(count)) {
    context.warn("it holds more pixel data than its size needs; the rest was ignored");
    surplusBytes_ += count;
    if (surplusBytes_ > kMostSurplusBytes) throw corruptError("it holds far more pixel data than its size needs");
  }
  return inflater_.isFinished();
}

}  // namespace pixmill::png
