#ifndef _WIN32

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <filesystem>

#ifdef __linux__
#include <sys/syscall.h>
#endif

#include "core/file.h"
#include "core/file_attributes.h"
#include "core/file_errors.h"

namespace pixmill {
namespace {

template <typename Call>
auto retried(Call call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

double modifiedMsOf(const struct stat& status) {
#ifdef __APPLE__
  const timespec& time = status.st_mtimespec;
#else
  const timespec& time = status.st_mtim;
#endif
  return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) / 1e6;
}

int renameWithoutReplacing(const char* from, const char* to) {
#if defined(__linux__)
  constexpr unsigned kNoReplace = 1;
  if (syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, kNoReplace) == 0) return 0;
#elif defined(__APPLE__)
  if (renamex_np(from, to, RENAME_EXCL) == 0) return 0;
#endif
  // Network file systems often lack the atomic form.
  struct stat status {};
  if (lstat(to, &status) != 0) return ::rename(from, to);
  errno = EEXIST;
  return -1;
}

}  // namespace

File File::openForReading(const std::string& path) {
  // O_NONBLOCK, so that a named pipe is refused below instead of hanging here.
  File file(retried([&] { return open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK); }));
  struct stat status {};
  if (file.descriptor_ < 0 || fstat(file.descriptor_, &status) != 0) throw readError(errno);
  if (!S_ISREG(status.st_mode)) throw notAFileError();
  file.status_ = {static_cast<uint64_t>(status.st_size), static_cast<uint64_t>(status.st_dev),
                  static_cast<uint64_t>(status.st_ino), modifiedMsOf(status)};
  return file;
}

std::optional<File> File::createNew(const std::string& path, const std::string& model) {
  struct stat status {};
  const bool hasModel = stat(model.c_str(), &status) == 0 && S_ISREG(status.st_mode);
  const auto create = [&] { return open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, hasModel ? 0600 : 0666); };
  int descriptor = retried(create);
  if (descriptor < 0 && errno == ENOENT) {
    std::error_code error;
    std::filesystem::create_directories(std::filesystem::path(path).parent_path(), error);
    if (error) throw folderError(error.value());
    descriptor = retried(create);
  }
  if (descriptor < 0 && errno == EEXIST) return std::nullopt;
  if (descriptor < 0) throw writeError(errno);
  File file(descriptor);
  try {
    if (hasModel) copyAttributes(model, descriptor);
  } catch (...) {
    remove(path);
    throw;
  }
  return file;
}

void File::rename(const std::string& from, const std::string& to, bool replace) {
  const int result = replace ? ::rename(from.c_str(), to.c_str()) : renameWithoutReplacing(from.c_str(), to.c_str());
  if (result != 0) throw writeError(errno);
}

void File::remove(const std::string& path) noexcept { unlink(path.c_str()); }

void File::syncFolder(const std::string& path) {
  const File folder(retried([&] { return open(path.c_str(), O_RDONLY | O_CLOEXEC | O_DIRECTORY); }));
  if (folder.descriptor_ >= 0) folder.sync();
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

size_t File::readAt(uint64_t offset, MutableByteSpan into) const {
  size_t done = 0;
  while (done < into.size()) {
    const ssize_t count = retried(
        [&] { return pread(descriptor_, into.data() + done, into.size() - done, static_cast<off_t>(offset + done)); });
    if (count < 0) throw readError(errno);
    if (count == 0) break;
    done += static_cast<size_t>(count);
  }
  return done;
}

void File::writeAt(uint64_t offset, ByteSpan bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        retried([&] { return pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset)); });
    if (count < 0) throw writeError(errno);
    offset += static_cast<uint64_t>(count);
    bytes = bytes.subspan(static_cast<size_t>(count));
  }
}

void File::setModified(double milliseconds) const {
  const double seconds = std::floor(milliseconds / 1e3);
  const timespec time{static_cast<time_t>(seconds), static_cast<long>((milliseconds - seconds * 1e3) * 1e6)};
  const std::array times{time, time};
  if (futimens(descriptor_, times.data()) != 0) throw writeError(errno);
}

void File::sync() const {
  if (retried([&] { return fsync(descriptor_); }) != 0 && errno != EINVAL) throw writeError(errno);
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) throw writeError(errno);
}

}  // namespace pixmill

#endif
