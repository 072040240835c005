#include "kernels/png_filters.h"

namespace pixmill {

void unfilterPngRows(const FilteredPngRows& rows) { portable::unfilterPngRows(rows); }

}  // namespace pixmill
