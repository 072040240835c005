#pragma once

#include <string>

namespace pixmill {

/// Gives an open file the owner, mode, access control list and extended attributes of `model`, as far as it may.
void copyAttributes(const std::string& model, int descriptor);

}  // namespace pixmill
