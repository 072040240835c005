#pragma once

#include "core/context.h"
#include "core/source.h"
#include "core/target.h"
#include "core/turn.h"
#include "formats/jpeg/frame.h"
#include "metadata/metadata.h"

namespace pixmill::jpeg {

/// False where a flip would bring the padding of a partial MCU to the top or left.
bool canRewrite(const Frame& frame, Turn turn);
/// The memory that `rewrite` needs.
uint64_t bytesToRewrite(const Frame& frame, Turn turn);

/// Writes the picture again, turned and with other metadata, without changing a coefficient. An unturned picture keeps
/// its very bytes; a turned one becomes sequential. Throws as a decode would where pixels are lost.
void rewrite(const Source& source, const Frame& frame, Turn turn, const Metadata& metadata, Target& target,
             Context& context);

/// Throws as decoding would, at a fraction of the cost. For a file whose coded data is to be copied.
void checkDecodes(const Source& source, const Frame& frame, Context& context);

}  // namespace pixmill::jpeg
