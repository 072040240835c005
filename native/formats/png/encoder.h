#pragma once

#include <algorithm>

#include "core/context.h"
#include "core/target.h"
#include "core/value.h"
#include "formats/png/reduction.h"
#include "metadata/metadata.h"

namespace pixmill::png {

struct Settings {
  /// 0 stores the rows as they are; 1 is the fastest and 9 the smallest.
  int compression = 6;
  /// Writes a palette or grey where that loses nothing.
  bool reduce = true;
  bool isInterlaced = false;
  /// The palette of an indexed source. It is kept as it is if it has every colour, since an index may have a meaning.
  std::vector<Rgba> sourcePalette;

  /// From the format's save options.
  static Settings from(const Value& options) {
    return {std::clamp(options["compression"].integer(6), 0, 9), options["reduce"].flag(true),
            options["progressive"].flag()};
  }
};

/// Writes a whole PNG file, on idle threads too; the bytes never depend on how many there are.
/// All of `metadata` is written, so its profile must describe these pixels.
///
///     encode(Pixels::of(plane), Settings::from(options), metadata, target, context);
void encode(const Pixels& pixels, const Settings& settings, const Metadata& metadata, Target& target, Context& context);
/// The same, for pixels whose stored form is settled.
void writeFile(const Pixels& pixels, const RowPacker& packer, const Settings& settings, const Metadata& metadata,
               Target& target, Context& context);

}  // namespace pixmill::png
