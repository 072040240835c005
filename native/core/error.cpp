#include "core/error.h"

#include <new>

namespace pixmill {

std::string_view nameOf(ErrorCode code) {
  switch (code) {
    case ErrorCode::NotFound: return "not-found";
    case ErrorCode::Unreadable: return "unreadable";
    case ErrorCode::Empty: return "empty";
    case ErrorCode::Truncated: return "truncated";
    case ErrorCode::Corrupt: return "corrupt";
    case ErrorCode::UnsupportedFormat: return "unsupported-format";
    case ErrorCode::UnsupportedFeature: return "unsupported-feature";
    case ErrorCode::LimitExceeded: return "limit-exceeded";
    case ErrorCode::OperationFailed: return "operation-failed";
    case ErrorCode::OutputExists: return "output-exists";
    case ErrorCode::InputProtected: return "input-protected";
    case ErrorCode::WriteFailed: return "write-failed";
    case ErrorCode::DiskFull: return "disk-full";
    case ErrorCode::Cancelled: return "cancelled";
    case ErrorCode::Timeout: return "timeout";
    case ErrorCode::Internal: break;
  }
  return "internal";
}

Error truncatedError() {
  return {ErrorCode::Truncated, "the data ends before the picture does; copy or download the file again"};
}

Error corruptError(std::string_view cause) {
  const std::string start = "the data is damaged (";
  // A decoder that runs inside libvips has its whole message come back as the cause.
  if (cause.starts_with(start)) return {ErrorCode::Corrupt, std::string(cause)};
  return {ErrorCode::Corrupt, start + std::string(cause) + "); restore the file or save it again"};
}

Error currentError() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {ErrorCode::LimitExceeded, "there is not enough memory for this picture; run fewer jobs at once"};
  } catch (const std::exception& error) {
    return {ErrorCode::Internal, error.what()};
  }
}

}  // namespace pixmill
