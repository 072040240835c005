#pragma once

#include "ops/filters/pixel_rows.h"

// Photoshop's adjustments, as changes of rows. The formulas are fitted to the pictures that it stores in its files.
// formats/psd/adjustment.cpp writes the settings.

namespace pixmill::filters {

/// Which of a document's channels the pixels stand for. CMYK is blended as its first three, and then its black.
enum class Channels { FirstThree, Fourth };

/// `table` is the picture that the settings name as theirs, if they do.
RowChange adjustmentOf(const Value& settings, std::vector<Pixel> table, Channels channels);

/// Those that change each channel by itself; empty for any other.
RowChange toneAdjustmentOf(const Value& settings, Channels channels);

}  // namespace pixmill::filters
