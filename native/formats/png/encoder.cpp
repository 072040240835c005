#include "formats/png/encoder.h"

#include "formats/png/file_writer.h"

namespace pixmill::png {

void encode(const Pixels& pixels, const Settings& settings, const Metadata& metadata, Target& target,
            Context& context) {
  const RowPacker packer =
      settings.reduce ? RowPacker::reducing(pixels, metadata) : RowPacker(pixels.channels, pixels.depth);
  FileWriter writer(packer, settings.compression, target, context);
  writer.begin(pixels.size, metadata);
  writer.write(pixels);
  writer.end();
}

}  // namespace pixmill::png
