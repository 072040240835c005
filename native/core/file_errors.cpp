#include "core/file_errors.h"

#include <cerrno>
#include <system_error>

namespace pixmill {

Error readError(int number) {
  switch (number) {
    case ENOENT:
    case ENOTDIR: return {ErrorCode::NotFound, "there is no such file; check the path"};
    case EACCES:
    case EPERM: return {ErrorCode::Unreadable, "permission to read it is denied; check its owner and mode"};
    case ELOOP: return {ErrorCode::Unreadable, "it is a loop of symbolic links; mend or remove the link"};
    default: return {ErrorCode::Unreadable, "it cannot be read (" + std::generic_category().message(number) + ")"};
  }
}

Error writeError(int number) {
  switch (number) {
#ifdef EDQUOT
    case EDQUOT:
#endif
    case ENOSPC: return {ErrorCode::DiskFull, "the disk is full; free some space or choose another output folder"};
    case EACCES:
    case EPERM:
    case EROFS: return {ErrorCode::WriteFailed, "the folder is read-only; change that or choose another output folder"};
    case ENOTDIR: return {ErrorCode::WriteFailed, "a file stands where a folder is needed; move it away"};
    case ENAMETOOLONG: return {ErrorCode::WriteFailed, "the path is too long; shorten the name pattern or the folder"};
    case EEXIST: return {ErrorCode::OutputExists, "something else took this name meanwhile; run the batch again"};
    default: return {ErrorCode::WriteFailed, "it cannot be written (" + std::generic_category().message(number) + ")"};
  }
}

Error folderError(int number) {
  if (number != EEXIST) return writeError(number);
  return {ErrorCode::WriteFailed, "its folder is a link to a place that is gone; connect that disk, or mend the link"};
}

Error notAFileError() {
  return {ErrorCode::Unreadable, "it is not a regular file; give a file, or use - to read standard input"};
}

}  // namespace pixmill
