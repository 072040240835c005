#pragma once

#include "formats/psd/colour_space.h"
#include "formats/psd/patterns.h"
#include "formats/psd/placed_files.h"

namespace pixmill::psd {

/// A file, with what all its layers share. Its members point into one another, so it stays where it is made.
struct Document {
  explicit Document(File parsed) : file(std::move(parsed)), space(file), patterns(file), placedFiles(file) {}

  File file;
  ColourSpace space;
  Patterns patterns;
  PlacedFiles placedFiles;
};

}  // namespace pixmill::psd
