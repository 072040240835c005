#pragma once

#include <string>

namespace pixmill {

/// `.pixmill-MACHINE-PID-`, by which a later run can tell whether a temporary file's writer is dead.
const std::string& temporaryPrefix();

/// Short and free of the output's name, so that it fits wherever that name does.
std::string nextTemporaryName();

}  // namespace pixmill
