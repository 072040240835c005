#include "core/target.h"

#include <algorithm>
#include <cstring>

#include "core/temporary_name.h"

namespace pixmill {
namespace {

constexpr size_t kMostPending = size_t{1} << 20;

std::string folderOf(const std::string& path) {
#ifdef _WIN32
  return path.substr(0, path.find_last_of("/\\") + 1);
#else
  return path.substr(0, path.rfind('/') + 1);
#endif
}

}  // namespace

Target::~Target() {
  file_.reset();
  if (!temporaryPath_.empty()) File::remove(temporaryPath_);
}

void Target::writeAt(uint64_t offset, ByteSpan bytes) {
  if (bytes.empty()) return;
  const uint64_t end = offset + bytes.size();
  if (!path_.empty() && (offset < flushed_ || end - flushed_ > kMostPending)) {
    flush().writeAt(offset, bytes);
    flushed_ = std::max(flushed_, end);
    return;
  }
  const size_t start = offset - flushed_;
  const size_t oldSize = pending_.size();
  pending_.resize(std::max(oldSize, start + bytes.size()));
  if (start > oldSize) std::memset(pending_.data() + oldSize, 0, start - oldSize);
  std::memcpy(pending_.data() + start, bytes.data(), bytes.size());
}

size_t Target::readAt(uint64_t offset, MutableByteSpan into) {
  if (offset < flushed_) return flush().readAt(offset, into);
  if (offset >= size()) return 0;
  const size_t count = std::min<uint64_t>(into.size(), size() - offset);
  std::memcpy(into.data(), pending_.data() + (offset - flushed_), count);
  return count;
}

Source Target::contents() {
  if (!file_) return Source(SharedBytes::copyOf(pending_.span()));
  flush();
  return Source::open(temporaryPath_);
}

const File& Target::flush() {
  while (!file_) {
    std::string candidate = folderOf(path_) + nextTemporaryName();
    if (auto created = File::createNew(candidate, path_)) {
      file_.emplace(std::move(*created));
      temporaryPath_ = std::move(candidate);
    }
  }
  file_->writeAt(flushed_, pending_.span());
  flushed_ += pending_.size();
  pending_.resize(0);
  return *file_;
}

void Target::commit(const Placement& placement) {
  const File& file = flush();
  if (placement.modifiedMs) file.setModified(*placement.modifiedMs);
  if (placement.sync) file.sync();
  if (file_) file_->close();
  if (!placement.moveExistingTo.empty()) File::rename(path_, placement.moveExistingTo, false);
  File::rename(temporaryPath_, path_, placement.replace);
  temporaryPath_.clear();
  if (placement.sync) File::syncFolder(folderOf(path_));
}

}  // namespace pixmill
