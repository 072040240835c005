#ifndef _WIN32

#include "core/file_attributes.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <string_view>

#ifdef __APPLE__
#include <copyfile.h>
#elif defined(__linux__)
#include <sys/xattr.h>
#endif

#include "core/file_errors.h"

namespace pixmill {
namespace {

#ifdef __linux__

constexpr const char* kAccessList = "system.posix_acl_access";

/// Calls something like `getxattr`, first for the size. False if there is nothing to get.
template <typename Get>
bool fetch(std::string& into, Get get) {
  for (ssize_t size = get(nullptr, 0); size >= 0; size = get(nullptr, 0)) {
    into.resize(static_cast<size_t>(size) + 1);
    size = get(into.data(), into.size());
    if (size < 0 && errno == ERANGE) continue;
    if (size >= 0) into.resize(static_cast<size_t>(size));
    return size >= 0;
  }
  return false;
}

void copyExtendedAttribute(const std::string& model, const char* name, int descriptor) {
  std::string value;
  if (!fetch(value, [&](char* into, size_t size) { return getxattr(model.c_str(), name, into, size); })) return;
  if (fsetxattr(descriptor, name, value.data(), value.size(), 0) == 0) return;
  // Some are only for root or the system to set.
  if (errno != EPERM && errno != EACCES && errno != ENOTSUP && errno != EINVAL) throw writeError(errno);
}

void copyExtendedAttributes(const std::string& model, int descriptor) {
  // The folder's default list may let in those whom the old file kept out.
  fremovexattr(descriptor, kAccessList);
  std::string names;
  if (!fetch(names, [&](char* into, size_t size) { return listxattr(model.c_str(), into, size); })) return;
  bool hasAccessList = false;
  for (size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
    const std::string_view name(names.c_str() + at);
    // These vouch for the old contents.
    if (name == "security.ima" || name == "security.evm" || name == "security.capability") continue;
    if (name == kAccessList) {
      hasAccessList = true;
    } else {
      copyExtendedAttribute(model, names.c_str() + at, descriptor);
    }
  }
  // Last, since it may take away the right to write the others.
  if (hasAccessList) copyExtendedAttribute(model, kAccessList, descriptor);
}

#elif defined(__APPLE__)

void copyExtendedAttributes(const std::string& model, int descriptor) {
  const int from = open(model.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (from < 0) return;
  fcopyfile(from, descriptor, nullptr, COPYFILE_ACL | COPYFILE_XATTR);
  close(from);
}

#else

void copyExtendedAttributes(const std::string& /*model*/, int /*descriptor*/) {}

#endif

}  // namespace

void copyAttributes(const std::string& model, int descriptor) {
  struct stat status {};
  if (stat(model.c_str(), &status) != 0) return;
  const bool hasOwner = fchown(descriptor, status.st_uid, status.st_gid) == 0;
  const bool hasGroup = hasOwner || fchown(descriptor, static_cast<uid_t>(-1), status.st_gid) == 0;
  copyExtendedAttributes(model, descriptor);
  // A link may have been planted, to lead to a program that runs as its owner.
  struct stat entry {};
  const bool isLink = lstat(model.c_str(), &entry) != 0 || entry.st_ino != status.st_ino;
  mode_t mode = status.st_mode & (hasOwner && !isLink ? 07777 : 0777);
  // Another group gets no more than everybody had.
  if (!hasGroup) mode &= 0707 | (mode & 07) << 3;
  fchmod(descriptor, mode);
}

}  // namespace pixmill

#endif
