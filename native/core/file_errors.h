#pragma once

#include "core/error.h"

namespace pixmill {

/// An `errno` value as a cause and a way out.
Error readError(int number);
Error writeError(int number);
/// The same, for making a folder.
Error folderError(int number);
Error notAFileError();

}  // namespace pixmill
