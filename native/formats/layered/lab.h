#pragma once

#include <array>

namespace pixmill::layered {

using Triple = std::array<float, 3>;
/// Three rows.
using Matrix = std::array<Triple, 3>;

Triple operator*(const Matrix& matrix, const Triple& column);
Matrix inverseOf(const Matrix& matrix);

/// From linear sRGB to XYZ with a D50 white, as ICC profiles have it.
constexpr Matrix kSrgbToXyz{
    {{0.4360747F, 0.3850649F, 0.1430804F}, {0.2225045F, 0.7168786F, 0.0606169F}, {0.0139322F, 0.0971045F, 0.7141733F}}};

// Lab has a D50 white and L up to 100. sRGB is encoded, from 0 to 1, and clipped.
Triple srgbOfLab(const Triple& lab);
Triple labOfSrgb(const Triple& srgb);

}  // namespace pixmill::layered
