#pragma once

#include "formats/png/band.h"

namespace pixmill::png {

struct Strategy {
  PngFilter filter;
  Search search;
};

/// How to compress a band at `compression` 1 to 9, found by trying a few of its rows.
Strategy strategyFor(const Band& band, int compression);

}  // namespace pixmill::png
