#pragma once

namespace pixmill::jpeg {

// Faults that lose no pixels. Each reads the same whichever decoder meets it.

constexpr const char* kStrayBytesWarning = "stray bytes in the JPEG data were passed over";
constexpr const char* kNoEndMarkerWarning = "the JPEG end marker is missing, but the picture is whole";
constexpr const char* kScanParametersWarning = "the JPEG scan header has invalid parameters, which were ignored";

}  // namespace pixmill::jpeg
