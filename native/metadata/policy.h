#pragma once

#include <string_view>

#include "core/content.h"
#include "core/value.h"
#include "metadata/metadata.h"
#include "metadata/pixel_change.h"

namespace pixmill {

/// All that decides which metadata an output gets.
struct MetadataTerms {
  MetadataPolicy policy = MetadataPolicy::All;
  /// Null, or a list of `MetadataEdit` (lib/engine/metadata.ts).
  Value edits;
  PixelChange change;
  /// Pixels per inch, along the output's axes as stored; 0 for none.
  double xDensity = 0;
  double yDensity = 0;
  /// The recipe gave the density, so it is stated even where that takes an EXIF block of its own.
  bool setsDensity = false;

  std::string_view format;
  MetadataRoom room;
  /// The recipe asked for another format, and the input stays.
  bool isConversion = false;
};

/// Parses, filters by the policy, follows the pixels, edits, and fits into the format, in that order.
/// The profile passes through under every policy.
Metadata metadataForOutput(const Metadata& input, const MetadataTerms& terms, Ledger& losses);

}  // namespace pixmill
