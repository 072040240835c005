#include "formats/png/encoder.h"

#include "formats/png/file_writer.h"

namespace pixmill::png {

void encode(const Pixels& pixels, const Settings& settings, const Metadata& metadata, Target& target,
            Context& context) {
  const RowPacker packer = settings.reduce ? RowPacker::reducing(pixels, metadata, settings.sourcePalette)
                                           : RowPacker(pixels.channels, pixels.depth);
  writeFile(pixels, packer, settings, metadata, target, context);
}

void writeFile(const Pixels& pixels, const RowPacker& packer, const Settings& settings, const Metadata& metadata,
               Target& target, Context& context) {
  FileWriter writer(packer, settings.compression, target, context);
  writer.begin(pixels.size, metadata, settings.isInterlaced);
  settings.isInterlaced ? writer.writeInterlaced(pixels) : writer.write(pixels);
  writer.end();
}

}  // namespace pixmill::png
