#ifdef _WIN32

#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include "core/file.h"
#include "core/file_errors.h"

namespace pixmill {
namespace {

/// From 1601, where Windows counts from, to 1970.
constexpr double kEpochMilliseconds = 11644473600e3;
constexpr double kTicksPerMillisecond = 1e4;
constexpr size_t kMostAtOnce = size_t{1} << 30;

/// The prefix lifts the limit of 260 characters.
std::filesystem::path widePath(const std::string& path) {
  const std::wstring wide = std::filesystem::path(std::u8string(path.begin(), path.end())).lexically_normal().native();
  if (wide.starts_with(LR"(\\?\)")) return wide;
  return wide.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + wide.substr(1) : LR"(\\?\)" + wide;
}

int lastErrno() {
  switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND: return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT: return EACCES;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS: return EEXIST;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: return ENOSPC;
    case ERROR_SHARING_VIOLATION: return EBUSY;
    default: return EIO;
  }
}

/// Others may rename and delete the file meanwhile, as they may elsewhere. Gives -1 and sets `errno` on failure.
int openFile(const std::string& path, DWORD access, DWORD disposition) {
  HANDLE handle = CreateFileW(widePath(path).c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                              nullptr, disposition, FILE_ATTRIBUTE_NORMAL, nullptr);
  if (handle != INVALID_HANDLE_VALUE) return _open_osfhandle(reinterpret_cast<intptr_t>(handle), _O_BINARY);
  errno = lastErrno();
  return -1;
}

HANDLE handleOf(int descriptor) { return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor)); }

uint64_t joined(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

OVERLAPPED positionAt(uint64_t offset) {
  OVERLAPPED position{};
  position.Offset = static_cast<DWORD>(offset);
  position.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return position;
}

}  // namespace

File File::openForReading(const std::string& path) {
  File file(openFile(path, GENERIC_READ, OPEN_EXISTING));
  if (file.descriptor_ < 0) throw readError(errno);
  HANDLE handle = handleOf(file.descriptor_);
  BY_HANDLE_FILE_INFORMATION facts{};
  if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileInformationByHandle(handle, &facts)) throw notAFileError();
  const auto ticks =
      static_cast<double>(joined(facts.ftLastWriteTime.dwHighDateTime, facts.ftLastWriteTime.dwLowDateTime));
  file.status_ = {joined(facts.nFileSizeHigh, facts.nFileSizeLow), facts.dwVolumeSerialNumber,
                  joined(facts.nFileIndexHigh, facts.nFileIndexLow), ticks / kTicksPerMillisecond - kEpochMilliseconds};
  return file;
}

// A new file inherits its folder's permissions, as the old one most likely did.
std::optional<File> File::createNew(const std::string& path, const std::string& /*model*/) {
  int descriptor = openFile(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW);
  if (descriptor < 0 && errno == ENOENT) {
    std::error_code error;
    std::filesystem::create_directories(widePath(path).parent_path(), error);
    if (error) throw folderError(error.default_error_condition().value());
    descriptor = openFile(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW);
  }
  if (descriptor >= 0) return File(descriptor);
  if (errno == EEXIST) return std::nullopt;
  throw writeError(errno);
}

void File::rename(const std::string& from, const std::string& to, bool replace) {
  const DWORD flags = MOVEFILE_WRITE_THROUGH | (replace ? MOVEFILE_REPLACE_EXISTING : 0);
  if (!MoveFileExW(widePath(from).c_str(), widePath(to).c_str(), flags)) throw writeError(lastErrno());
}

void File::remove(const std::string& path) noexcept { DeleteFileW(widePath(path).c_str()); }

// MOVEFILE_WRITE_THROUGH has done it.
void File::syncFolder(const std::string& /*path*/) {}

File::~File() {
  if (descriptor_ >= 0) _close(descriptor_);
}

size_t File::readAt(uint64_t offset, MutableByteSpan into) const {
  size_t done = 0;
  while (done < into.size()) {
    OVERLAPPED position = positionAt(offset + done);
    const auto wanted = static_cast<DWORD>(std::min(into.size() - done, kMostAtOnce));
    DWORD count = 0;
    const bool failed = !ReadFile(handleOf(descriptor_), into.data() + done, wanted, &count, &position);
    if (failed && GetLastError() != ERROR_HANDLE_EOF) throw readError(lastErrno());
    if (count == 0) break;
    done += count;
  }
  return done;
}

void File::writeAt(uint64_t offset, ByteSpan bytes) const {
  while (!bytes.empty()) {
    OVERLAPPED position = positionAt(offset);
    const auto wanted = static_cast<DWORD>(std::min(bytes.size(), kMostAtOnce));
    DWORD count = 0;
    if (!WriteFile(handleOf(descriptor_), bytes.data(), wanted, &count, &position)) throw writeError(lastErrno());
    offset += count;
    bytes = bytes.subspan(count);
  }
}

void File::setModified(double milliseconds) const {
  const auto ticks = static_cast<uint64_t>((milliseconds + kEpochMilliseconds) * kTicksPerMillisecond);
  const FILETIME time{static_cast<DWORD>(ticks), static_cast<DWORD>(ticks >> 32)};
  if (!SetFileTime(handleOf(descriptor_), nullptr, &time, &time)) throw writeError(lastErrno());
}

void File::sync() const {
  if (!FlushFileBuffers(handleOf(descriptor_))) throw writeError(lastErrno());
}

void File::close() {
  if (_close(std::exchange(descriptor_, -1)) != 0) throw writeError(errno);
}

}  // namespace pixmill

#endif
