#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace pixmill {

/// The native half of `ErrorCode` in lib/errors/pixmill-error.ts.
enum class ErrorCode {
  NotFound,
  Unreadable,
  Empty,
  Truncated,
  Corrupt,
  UnsupportedFormat,
  UnsupportedFeature,
  LimitExceeded,
  OperationFailed,
  OutputExists,
  InputProtected,
  WriteFailed,
  DiskFull,
  Cancelled,
  Timeout,
  Internal,
};

std::string_view nameOf(ErrorCode code);
inline bool isDamage(ErrorCode code) { return code == ErrorCode::Truncated || code == ErrorCode::Corrupt; }

/// A failure that belongs to one job. The message gives the cause; the caller adds the file's name.
class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

/// Input that ends early, with the way out.
Error truncatedError();
/// Input that contradicts its format; `cause` reads like "a row is longer than the picture".
Error corruptError(std::string_view cause);
/// Any exception in flight as an Error. Call it only inside a catch block.
Error currentError();

}  // namespace pixmill
