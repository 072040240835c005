#pragma once

#include "formats/format.h"

namespace pixmill::tiff {

/// Finds the pages itself, and has libvips decode each as if it were a file of its own.
std::unique_ptr<Reader> openReader(const Source& source);

}  // namespace pixmill::tiff
