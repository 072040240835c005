#pragma once

#include <cstdint>
#include <functional>

#include "core/bytes.h"

namespace pixmill::tuned {

/// Takes row `y` of a plane, which has `Buffer::kSlack` readable bytes after it.
using RowHandler = std::function<void(int plane, int y, ByteSpan row)>;

/// Calls `decodeSome` until it gives false, and hands `use` its rows in order. While a second thread is idle, the
/// two run side by side.
void relayRows(const std::function<bool(const RowHandler&)>& decodeSome, const RowHandler& use);

}  // namespace pixmill::tuned
