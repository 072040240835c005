#pragma once

#include <span>
#include <vector>

#include "engine/flow.h"
#include "formats/format.h"
#include "strips/demand.h"
#include "strips/view.h"

namespace pixmill {

/// One view of a source, and what its readers demand of it.
struct WantedView {
  View view;
  Demand demand;
};

/// All that a decoder can leave out for these views of it. `exact` forbids a reduced decode.
LoadRequest requestFor(std::span<const WantedView> views, const Header& header, bool exact);

/// Makes them all from one reading of the source.
std::vector<Flow> viewsOf(Flow source, std::vector<WantedView> views, bool usesKernels, Context& context);

/// Whether 8 bits of this picture's samples are enough for readers that show no more.
bool mayBeNarrowed(const RasterInfo& picture, const Demand& demand);

}  // namespace pixmill
