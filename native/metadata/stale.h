#pragma once

#include "core/content.h"
#include "metadata/pixel_change.h"
#include "metadata/record.h"

namespace pixmill {

/// Brings all that describes the pixels up to date: size, orientation, colour space, regions, panorama and paths.
/// What cannot follow the change is removed, and noted in `losses` if it was worth keeping.
void followPixels(const PixelChange& change, Record& record, Ledger& losses);

/// Sets the density wherever the record states one.
void updateDensity(double x, double y, Record& record);

}  // namespace pixmill
