#include "formats/png/rewrap.h"

#include "formats/png/chunks.h"
#include "formats/png/metadata_chunks.h"

namespace pixmill::png {

bool rewrap(const Source& source, const Metadata& metadata, MetadataPolicy policy, Target& target) {
  const SharedBytes file = source.all();
  // The chunks that state its colours are copied, and so are the unknown ones that the policy allows.
  Metadata modelled = metadata;
  modelled.icc = {};
  modelled.privateBlocks.clear();
  target.write(bytesOf(kSignature));
  for (ByteSpan rest = file.span().subspan(kSignature.size()); rest.size() >= ChunkHead::kSize;) {
    const ChunkHead head = ChunkHead::from(rest);
    const uint64_t size = uint64_t{ChunkHead::kSize} + head.length + ChunkHead::kCrcSize;
    if (!head.isValid() || size > rest.size()) return false;
    const ChunkRole role = roleOf(head.type);
    const bool isOpaque = role == ChunkRole::Unknown || role == ChunkRole::Dispensable;
    if (role == ChunkRole::Picture || role == ChunkRole::Colour || (isOpaque && policy == MetadataPolicy::All)) {
      target.write(rest.first(size));
    }
    if (head.type == kImageHeader) writeMetadataChunks(modelled, target);
    rest = rest.subspan(size);
    if (head.type != kEnd) continue;
    if (policy == MetadataPolicy::All) target.write(rest);
    return true;
  }
  return false;
}

}  // namespace pixmill::png
