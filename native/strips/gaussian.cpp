#include "strips/gaussian.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "kernels/convolver.h"
#include "strips/stage.h"

namespace pixmill {
namespace {

/// An unsharp mask, of which a blur is the case with an amount of -1.
class UnsharpMask final : public Stage {
 public:
  UnsharpMask(Strips picture, double sigmaX, double sigmaY, double amount)
      : Stage(picture->info()),
        input_(std::move(picture)),
        amount_(static_cast<int16_t>(std::lround(amount * (1 << kDetailBits)))) {
    // Luma and chroma reach about as far, but each is rounded up.
    constexpr int kSpareRows = 6;
    for (int plane = 0; plane < layout().planes(); plane++) {
      const Size step = layout().stepOf(plane);
      const Convolver& convolver =
          convolvers_.emplace_back(info().planeSize(plane), gaussianWeights(sigmaX / step.width),
                                   gaussianWeights(sigmaY / step.height), kSpareRows, layout().hasAlpha);
      reach_ = std::max(reach_, convolver.reach() * step.height);
    }
  }

 private:
  void make(StripBuffer& out) override {
    const PlaneRows& made = out.strip()[0];
    const int down = layout().chromaStep.height;
    for (int top = made.first; top < made.end(); top += down) {
      while (rowsRead_ < top + down + reach_ && !input_.isAtEnd()) store(input_.take(down));
      if (layout().hasAlpha) {
        makeTranslucentRow(top, out);
        continue;
      }
      for (int y = top; y < std::min(top + down, made.end()); y++) makeRow(0, y, out);
      for (int plane = 1; plane < layout().planes(); plane++) makeRow(plane, top / down, out);
    }
  }

  void store(const Strip& in) {
    rowsRead_ = in[0].end();
    if (layout().hasAlpha) return storeWeighted(in);
    for (int plane = 0; plane < layout().planes(); plane++) {
      for (int y = in[plane].first; y < in[plane].end(); y++) {
        std::memcpy(convolvers_[plane].row(y), in[plane].row(y), info().planeSize(plane).width);
      }
    }
  }

  void storeWeighted(const Strip& in) {
    const int planes = layout().planes();
    const int y = in[0].first;
    std::array<FineSample*, kMostPlanes> rows{};
    for (int plane = 0; plane < planes; plane++) rows[plane] = reinterpret_cast<FineSample*>(convolvers_[plane].row(y));
    kernels<ResampleKernels>().premultiply(rowsAt(in, y, planes).data(), planes, info().size.width, rows.data());
  }

  void makeRow(int plane, int y, StripBuffer& out) {
    Convolver& convolver = convolvers_[plane];
    kernels<ResampleKernels>().addDetail(convolver.row(y), convolver.filtered(y), amount_,
                                         info().planeSize(plane).width, out.row(plane, y));
  }

  void makeTranslucentRow(int y, StripBuffer& out) {
    std::array<const FineSample*, kMostPlanes> weighted{};
    std::array<uint8_t*, kMostPlanes> rows{};
    for (int plane = 0; plane < layout().planes(); plane++) {
      weighted[plane] = convolvers_[plane].filtered(y);
      rows[plane] = out.row(plane, y);
    }
    kernels<ResampleKernels>().unpremultiply(weighted.data(), layout().planes(), info().size.width, rows.data());
  }

  StripCursor input_;
  int16_t amount_;
  std::vector<Convolver> convolvers_;
  /// In rows of pixels.
  int reach_ = 0;
  int rowsRead_ = 0;
};

}  // namespace

std::vector<double> gaussianWeights(double sigma) {
  if (sigma < 0.1) return {1};
  const int radius = static_cast<int>(std::ceil(3.25 * sigma));
  std::vector<double> weights;
  for (int offset = -radius; offset <= radius; offset++) {
    weights.push_back(std::exp(-offset * offset / (2 * sigma * sigma)));
  }
  return weights;
}

Strips blurred(Strips picture, double sigmaX, double sigmaY) {
  return std::make_unique<UnsharpMask>(std::move(picture), sigmaX, sigmaY, -1);
}

Strips sharpened(Strips picture, double sigma, double amount) {
  return std::make_unique<UnsharpMask>(std::move(picture), sigma, sigma, amount);
}

}  // namespace pixmill
