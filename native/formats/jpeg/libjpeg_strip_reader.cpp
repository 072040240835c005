#include <algorithm>

#include "formats/jpeg/libjpeg.h"
#include "formats/jpeg/strip_reader.h"

namespace pixmill::jpeg {
namespace {

/// How libjpeg's `jpeg_inverse_dct` begins in every version. Its header is not installed everywhere.
struct InverseDctModule {
  void (*chooseTransforms)(j_decompress_ptr);
};

void setBlockSide(jpeg_component_info& component, int side) {
#if JPEG_LIB_VERSION >= 70
  component.DCT_h_scaled_size = component.DCT_v_scaled_size = side;
#else
  component.DCT_scaled_size = side;
#endif
  component.MCU_sample_width = component.MCU_width * side;
}

class LibjpegStripReader final : public StripReader {
 public:
  LibjpegStripReader(const Source& source, const Frame& frame, const PlaneRequest& request, Context& context)
      : decompressor_(source, context), stripsLeft_(frame.mcuCount().height) {
    decompressor_.readHeader();
    decompressor_.checkMatches(frame);
    jpeg_decompress_struct* info = decompressor_.info();
    const auto shrinks = std::span(request.shrink).first(frame.components.size());
    info->raw_data_out = TRUE;
    info->do_block_smoothing = FALSE;
    info->scale_num = 1;
    info->scale_denom = std::ranges::min(shrinks);
    decompressor_.run([&] { jpeg_start_decompress(info); });
    if (frame.hasSeveralScans) decompressor_.checkScansComplete();

    // libjpeg has one scale for all components, but its transforms go by each component's block size.
    for (size_t index = 0; index < shrinks.size(); index++) {
      setBlockSide(info->comp_info[index], kBlockSide / shrinks[index]);
    }
    decompressor_.run([&] { reinterpret_cast<InverseDctModule*>(info->idct)->chooseTransforms(info); });
  }

  void read(std::span<Plane> strip) override {
    StripRows rows(strip);
    decompressor_.run([&] { jpeg_read_raw_data(decompressor_.info(), rows.planes(), StripRows::kMostRows); });
    if (--stripsLeft_ > 0) return;
    // An arithmetic decoder finds no fault in any data, so bytes that it has left over are the only sign of damage.
    if (decompressor_.info()->arith_code != FALSE) {
      decompressor_.run([&] { return jpeg_consume_input(decompressor_.info()); });
    }
    decompressor_.checkScansComplete();
  }

 private:
  Decompressor decompressor_;
  int stripsLeft_;
};

}  // namespace

std::unique_ptr<StripReader> libjpegStripReader(const Source& source, const Frame& frame, const PlaneRequest& request,
                                                Context& context) {
  return std::make_unique<LibjpegStripReader>(source, frame, request, context);
}

}  // namespace pixmill::jpeg
