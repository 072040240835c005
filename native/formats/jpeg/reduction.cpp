#include "formats/jpeg/reduction.h"

#include <algorithm>

namespace pixmill::jpeg {
namespace {

// The reduced samples for each one that the resize makes.
/// The worst stripes then keep a twelfth of their contrast.
constexpr double kSafeRatio = 4.5;
/// Lanczos then hides the blur of the means. Chroma is blurred by its subsampling as it is.
constexpr double kBoldLumaRatio = 1.3;
constexpr double kBoldChromaRatio = 1;
/// At an eighth, nothing is decoded that could be watched. Chroma goes that far all the same, and relies on the watch
/// over luma, since a fine pattern of colour alone is rare.
constexpr int kBoldestLumaShrink = 4;
/// In a smaller plane there is little time to save, and too few blocks to tell a pattern by.
constexpr int kShortestBoldSide = 64;

int shrinkLeaving(double leastRatio, Size size, Size wanted) {
  if (wanted.empty()) return 1;
  const double ratio = std::min(1.0 * size.width / wanted.width, 1.0 * size.height / wanted.height);
  int shrink = kBlockSide;
  while (shrink > 1 && ratio < shrink * leastRatio) shrink /= 2;
  return shrink;
}

}  // namespace

int shrinkFor(Size size, Size wanted) { return shrinkLeaving(kSafeRatio, size, wanted); }

PlaneRequest planeRequestFor(const Frame& frame, const LoadRequest& request) {
  PlaneRequest planes{.region = request.region};
  for (int index = 0; index < std::ssize(frame.components); index++) {
    const Size size = frame.planeSize(index);
    const bool isChroma = frame.colours == Colours::YCbCr && index > 0;
    const Size wanted = isChroma ? request.wantedChroma : request.wanted;
    const int safe = shrinkFor(size, wanted);
    const int bold = isChroma ? shrinkLeaving(kBoldChromaRatio, size, wanted)
                              : std::min(kBoldestLumaShrink, shrinkLeaving(kBoldLumaRatio, size, wanted));
    const bool isBold =
        request.mayReduceBoldly && bold > safe && std::min(size.width, size.height) >= kShortestBoldSide;
    planes.shrink[index] = isBold ? bold : safe;
    planes.watchesAliasing[index] = isBold && bold < kBlockSide;
  }
  return planes;
}

}  // namespace pixmill::jpeg
