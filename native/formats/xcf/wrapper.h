#pragma once

#include <string_view>

#include "formats/format.h"

// GIMP also saves a whole XCF file inside gzip, bzip2 or xz.

namespace pixmill::xcf {

enum class Wrapper { None, Gzip, Bzip2, Xz };

Wrapper wrapperOf(ByteSpan head);
/// "gzip", "bzip2" or "xz"; anything else is none.
Wrapper wrapperNamed(std::string_view name);

/// Whether these first bytes are of an XCF file, wrapped or not.
Match sniffThroughWrapper(ByteSpan head);
/// The file inside. Refuses one that is not XCF, or that grows out of all proportion.
Source unwrapped(const Source& source, Context& context);
void writeWrapped(ByteSpan file, Wrapper wrapper, Target& target, Context& context);

}  // namespace pixmill::xcf
