#pragma once

#include <memory>

#include "formats/format.h"

namespace pixmill {

/// A reader that gives what an incremental decoder makes of a cut or damaged still picture, with a warning.
/// Rows that never came are grey, or transparent where there is alpha. Any other input keeps its own `reader`.
std::shared_ptr<const Reader> salvaging(std::shared_ptr<const Reader> reader, const Format& format,
                                        const Source& source);

}  // namespace pixmill
