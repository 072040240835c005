#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "core/bytes.h"
#include "formats/format.h"

namespace pixmill::fuzz {

/// Small, so that runs are fast and any large allocation is one that skipped the limit.
constexpr int64_t kPixelLimit = int64_t{1} << 14;

using Check = std::function<void(const SharedBytes& input)>;

/// A file ends with one of these for each of its targets.
struct RegisterTarget {
  RegisterTarget(std::string_view name, Check check);
};

/// Stops the fuzzer, which keeps the input, unless the claim holds.
void expect(bool holds, std::string_view claim);
/// False when `work` refuses its input as bad. Any other exception is a finding.
bool accepts(const std::function<void()>& work);

/// Depends on every byte, so that computing it also has the sanitizer check that each may be read.
uint32_t digestOf(ByteSpan bytes, uint32_t before = 0);
/// Computes a picture from top to bottom, on this thread.
void readPixels(const vips::VImage& picture);

/// Null when the input is refused, as it would be before a job began.
std::unique_ptr<Reader> openAs(std::string_view format, const SharedBytes& input, Context& context);
/// Loads the first frames and the last, one of them reduced, and filters the metadata.
void checkFrames(const Reader& reader, Context& context);
/// Decodes the input whole and in chunks, which must agree.
void checkChunks(std::string_view format, const SharedBytes& input, Size wanted = {});

}  // namespace pixmill::fuzz
