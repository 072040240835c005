#pragma once

#include <functional>

#include "core/target.h"
#include "formats/psd/file.h"

namespace pixmill::psd {

/// The pixel data of a file that is being written, asked for in order.
struct PixelSupply {
  /// One for each of the record's channels, starting with its `Compression`.
  std::function<std::vector<SharedBytes>(size_t record)> channels;
  std::function<SharedBytes()> merged;
};

/// Writes from the start of `target`. The document's blocks are copied from `file.source`. False when a PSD file
/// has grown past its limit; the same document as PSB is larger still, and so overwrites all that was written.
bool writeFile(const File& file, const PixelSupply& pixels, Target& target, Context& context);

}  // namespace pixmill::psd
