#include "formats/psd/channel_rows.h"

#include <cstring>

#include "formats/layered/deflate.h"

namespace pixmill::psd {
namespace {

constexpr size_t kLongestRun = 128;
/// Runs are copied in whole steps, which is far faster than to the byte; the excess is overwritten by the next.
constexpr size_t kStep = 32;
static_assert(kStep <= Buffer::kSlack);

void unpackBits(ByteSpan packed, uint8_t* row, size_t size) {
  const uint8_t* in = packed.data();
  const uint8_t* const inEnd = in + packed.size();
  for (size_t done = 0; done < size;) {
    if (inEnd - in < 2) throw corruptError("a row of pixels ends early");
    const size_t code = *in++;
    if (code == kLongestRun) continue;
    const size_t length = std::min(code < kLongestRun ? code + 1 : 257 - code, size - done);
    if (code > kLongestRun) {
      const uint8_t value = *in++;
      for (size_t i = 0; i < length; i += kStep) std::memset(row + done + i, value, kStep);
    } else {
      if (length > static_cast<size_t>(inEnd - in)) throw corruptError("a row of pixels ends early");
      for (size_t i = 0; i < length; i += kStep) std::memcpy(row + done + i, in + i, kStep);
      in += length;
    }
    done += length;
  }
}

void undoPrediction(MutableByteSpan row, int depth, Buffer& scratch) {
  if (depth == 16) {
    unsigned sum = 0;
    for (size_t i = 0; i < row.size(); i += 2) {
      sum += row[i] << 8 | row[i + 1];
      row[i] = static_cast<uint8_t>(sum >> 8);
      row[i + 1] = static_cast<uint8_t>(sum);
    }
    return;
  }
  for (size_t i = 1; i < row.size(); i++) row[i] += row[i - 1];
  if (depth != 32) return;
  // A row of floats holds all their first bytes, then all their second bytes, and so on.
  const size_t width = row.size() / 4;
  std::memcpy(scratch.data(), row.data(), row.size());
  for (size_t i = 0; i < row.size(); i++) row[i] = scratch.data()[i % 4 * width + i / 4];
}

Source unzipped(ByteSpan packed, size_t rowBytes, uint64_t rowCount, int depth, bool isPredicted) {
  Buffer rows = layered::inflated(packed, rowBytes * rowCount, layered::Wrapping::Zlib);
  Buffer scratch(rowBytes);
  for (uint64_t y = 0; isPredicted && y < rowCount; y++) {
    undoPrediction(rows.span().subspan(y * rowBytes, rowBytes), depth, scratch);
  }
  return Source(SharedBytes(std::move(rows)));
}

}  // namespace

ChannelRows::ChannelRows(const File& file, Size size)
    : source_(file.source), rowBytes_(rowBytesOf(size.width, file.depth)) {}

ChannelRows ChannelRows::ofLayer(const File& file, const Extent& data, Size size) {
  return data.length <= 2 ? ChannelRows(file, size) : std::move(inSequence(file, data, size, 1)[0]);
}

std::vector<ChannelRows> ChannelRows::ofMerged(const File& file) {
  return inSequence(file, file.merged, file.size, file.channelCount);
}

std::vector<ChannelRows> ChannelRows::inSequence(const File& file, const Extent& data, Size size, int count) {
  ChannelRows blank(file, size);
  const uint64_t rowCount = static_cast<uint64_t>(size.height) * count;
  const auto compression = static_cast<Compression>(ByteReader(file.source.slice(data.offset, 2).span()).u16());
  uint64_t next = data.offset + 2;
  uint64_t end = data.offset + data.length;
  SharedBytes table;
  if (compression == Compression::Rle) {
    blank.isRle_ = true;
    table = file.source.slice(next, rowCount * (file.large ? 4 : 2));
    next += table.size();
  } else if (compression == Compression::Zip || compression == Compression::ZipWithPrediction) {
    blank.source_ = unzipped(file.source.slice(next, end - next).span(), blank.rowBytes_, rowCount, file.depth,
                             compression == Compression::ZipWithPrediction);
    next = 0;
    end = blank.source_.size();
  } else if (compression != Compression::Raw) {
    throw corruptError("its pixels are compressed in an unknown way");
  }

  std::vector<ChannelRows> channels(count, blank);
  ByteReader lengths(table.span());
  for (ChannelRows& channel : channels) {
    channel.starts_.push_back(next);
    for (int y = 0; y < size.height; y++) {
      const uint64_t length = !blank.isRle_ ? blank.rowBytes_ : file.large ? lengths.u32() : lengths.u16();
      if (length * kLongestRun < blank.rowBytes_) throw corruptError("a row of pixels ends early");
      channel.starts_.push_back(next += length);
      if (next > end) throw end == file.source.size() ? truncatedError() : corruptError("a channel ends early");
    }
  }
  return channels;
}

void ChannelRows::read(int top, int count, uint8_t* rows) const {
  if (starts_.empty()) {
    std::memset(rows, 0, rowBytes_ * count);
    return;
  }
  const uint64_t start = starts_[top];
  const uint64_t length = starts_[top + count] - start;
  if (!isRle_) {
    if (source_.read(start, {rows, static_cast<size_t>(length)}) < length) throw truncatedError();
    return;
  }
  const SharedBytes packed = source_.slice(start, length);
  for (int y = top; y < top + count; y++, rows += rowBytes_) {
    unpackBits(packed.span().subspan(starts_[y] - start, starts_[y + 1] - starts_[y]), rows, rowBytes_);
  }
}

}  // namespace pixmill::psd
