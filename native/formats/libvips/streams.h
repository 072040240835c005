#pragma once

#include <functional>

#include "core/source.h"
#include "core/target.h"
#include "picture/libvips.h"

namespace pixmill {

// libvips gets bytes, never a name: it would read brackets in a name as options.

vips::VSource libvipsSource(const Source& source);
/// `read` works as `Source::read` does.
vips::VSource libvipsSource(uint64_t size, std::function<size_t(uint64_t offset, MutableByteSpan into)> read);

/// Calls `save` with a libvips target that starts at the end of `target`. A write error keeps its own cause.
void writeThroughLibvips(Target& target, const std::function<void(const vips::VTarget&)>& save);

}  // namespace pixmill
