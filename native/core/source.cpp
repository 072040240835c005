#include "core/source.h"

#include <algorithm>
#include <cstring>

#include "core/error.h"

namespace pixmill {
namespace {

constexpr uint64_t kHeadSize = uint64_t{64} << 10;

}  // namespace

Source Source::open(const std::string& path) {
  auto file = std::make_shared<const File>(File::openForReading(path));
  Buffer head(std::min(file->status().size, kHeadSize));
  head.resize(file->readAt(0, head.span()));
  Source source{SharedBytes(std::move(head))};
  source.size_ = file->status().size;
  source.file_ = std::move(file);
  return source;
}

size_t Source::read(uint64_t offset, MutableByteSpan into) const {
  if (offset >= size_ || into.empty()) return 0;
  into = into.first(std::min<uint64_t>(into.size(), size_ - offset));
  if (offset + into.size() > head_.size()) return file_->readAt(offset, into);
  std::memcpy(into.data(), head_.data() + offset, into.size());
  return into.size();
}

SharedBytes Source::slice(uint64_t offset, uint64_t length) const {
  if (offset > size_ || length > size_ - offset) throw truncatedError();
  if (offset + length <= head_.size()) return head_.slice(offset, length);
  Buffer buffer(length);
  if (read(offset, buffer.span()) < length) throw truncatedError();
  return SharedBytes(std::move(buffer));
}

}  // namespace pixmill
