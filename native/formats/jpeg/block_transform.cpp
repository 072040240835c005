#include "formats/jpeg/block_transform.h"

namespace pixmill::jpeg {

BlockTransform::BlockTransform(const QuantTable& quant, int shrink) : side_(kBlockSide / shrink) {
  const auto& idct = kernels<JpegIdctKernels>();
  transform_ = side_ == 8 ? idct.to8x8 : side_ == 4 ? idct.to4x4 : side_ == 2 ? idct.to2x2 : idct.to1x1;
  for (int block = 0; block < kGroupBlocks; block++) {
    for (int position = 0; position < kBlockArea; position++) {
      quant_[groupedIndex(block, kZigzag[position])] = static_cast<int16_t>(quant[position]);
    }
  }
}

}  // namespace pixmill::jpeg
