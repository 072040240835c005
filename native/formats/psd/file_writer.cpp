#include "formats/psd/file_writer.h"

#include "formats/psd/record_edits.h"

namespace pixmill::psd {
namespace {

constexpr uint64_t kLargestPsd = INT32_MAX;
constexpr uint64_t kCopiedAtOnce = 4 << 20;

size_t paddingFor(uint64_t size, size_t multiple) { return (multiple - size % multiple) % multiple; }

void writeCounted(ByteSpan data, ByteWriter& out) {
  out.u32(data.size());
  out.bytes(data);
}

void writePascal(std::string_view text, size_t multiple, ByteWriter& out) {
  out.u8(text.size());
  out.text(text);
  out.zeros(paddingFor(text.size() + 1, multiple));
}

class FileWriter {
 public:
  FileWriter(const File& file, const PixelSupply& pixels, Target& target, Context& context)
      : file_(file), pixels_(pixels), target_(target), context_(context), lengthBytes_(file.large ? 8 : 4) {}

  bool write() {
    put(headerAndResources().span());
    withLength(lengthBytes_, 1, [&] {
      // Deep documents keep their layers in a block, where versions of Photoshop that cannot read them do not look.
      const bool isDeep = file_.depth > 8;
      withLength(lengthBytes_, 4, [&] {
        if (!isDeep) writeLayers();
      });
      withLength(4, 1, [&] { put(file_.globalMask.span()); });
      if (isDeep && file_.declaresTransparency) writeBlock("8BIM", file_.depth == 16 ? "Mt16" : "Mt32", [] {});
      if (isDeep && !file_.records.empty())
        writeBlock("8BIM", file_.depth == 16 ? "Lr16" : "Lr32", [&] { writeLayers(); });
      for (const DocumentBlock& block : file_.blocks) writeBlock(block.signature, block.key, [&] { copy(block.data); });
    });
    if (fits()) put(pixels_.merged().span());
    return fits();
  }

 private:
  bool fits() const { return file_.large || position_ <= kLargestPsd; }

  void put(ByteSpan bytes) {
    if (!bytes.empty()) target_.writeAt(position_, bytes);
    position_ += bytes.size();
  }

  void putZeros(size_t count) { put(ByteSpan(std::array<uint8_t, 8>{}).first(count)); }

  void copy(const Extent& data) {
    for (uint64_t done = 0; done < data.length; done += kCopiedAtOnce) {
      put(file_.source.slice(data.offset + done, std::min(kCopiedAtOnce, data.length - done)).span());
    }
  }

  /// The length counts the padding. Gives the length.
  uint64_t withLength(size_t width, size_t multiple, const std::function<void()>& body) {
    putZeros(width);
    const uint64_t start = position_;
    body();
    putZeros(paddingFor(position_ - start, multiple));
    ByteWriter length;
    length.u64(position_ - start);
    target_.writeAt(start - width, length.span().last(width));
    return position_ - start;
  }

  bool isWide(std::string_view signature, std::string_view key) const {
    return file_.large && (signature == "8B64" || hasWideLength(key));
  }

  void writeBlock(std::string_view signature, std::string_view key, const std::function<void()>& body) {
    put(bytesOf(file_.large ? signature : "8BIM"));
    put(bytesOf(key));
    putZeros(paddingFor(withLength(isWide(signature, key) ? 8 : 4, 1, body), 4));
  }

  Buffer headerAndResources() const {
    ByteWriter out;
    out.text("8BPS");
    out.u16(file_.large ? 2 : 1);
    out.zeros(6);
    out.u16(file_.channelCount);
    out.u32(file_.size.height);
    out.u32(file_.size.width);
    out.u16(file_.depth);
    out.u16(static_cast<int>(file_.mode));
    writeCounted(file_.modeData.span(), out);

    ByteWriter resources;
    for (const Resource& resource : file_.resources) {
      resources.text(resource.signature);
      resources.u16(resource.id);
      writePascal(resource.name, 2, resources);
      writeCounted(resource.data.span(), resources);
      resources.zeros(resource.data.size() % 2);
    }
    writeCounted(resources.span(), out);
    return out.take();
  }

  void writeRecord(const Record& record, ByteWriter& out, std::vector<size_t>& lengthPositions) const {
    writeRect(record.bounds, out);
    out.u16(record.channels.size());
    for (const Channel& channel : record.channels) {
      out.u16(static_cast<uint16_t>(channel.id));
      lengthPositions.push_back(out.size());
      out.zeros(lengthBytes_);
    }
    out.text("8BIM");
    out.text(record.blendKey);
    out.bytes(std::array<uint8_t, 4>{record.opacity, record.clipping, record.flags});

    ByteWriter extra;
    writeCounted(record.maskData.span(), extra);
    writeCounted(record.blendRanges.span(), extra);
    writePascal(record.name, 4, extra);
    for (const auto& [key, data] : record.blocks) {
      extra.text("8BIM");
      extra.text(key);
      const size_t length = data.size() + data.size() % 2;
      isWide({}, key) ? extra.u64(length) : extra.u32(length);
      extra.bytes(data.span());
      extra.zeros(length - data.size());
    }
    writeCounted(extra.span(), out);
  }

  void writeLayers() {
    if (file_.records.empty()) return;
    ByteWriter records;
    const auto count = static_cast<int>(file_.records.size());
    records.u16(static_cast<uint16_t>(file_.declaresTransparency ? -count : count));
    std::vector<size_t> lengthPositions;
    for (const Record& record : file_.records) writeRecord(record, records, lengthPositions);
    const uint64_t start = position_;
    put(records.span());

    auto lengthPosition = lengthPositions.begin();
    for (size_t i = 0; i < file_.records.size() && fits(); i++) {
      context_.checkCancelled();
      for (const SharedBytes& data : pixels_.channels(i)) {
        records.patch(*lengthPosition++, data.size(), lengthBytes_);
        put(data.span());
      }
    }
    target_.writeAt(start, records.span());
  }

  const File& file_;
  const PixelSupply& pixels_;
  Target& target_;
  Context& context_;
  size_t lengthBytes_;
  uint64_t position_ = 0;
};

}  // namespace

bool writeFile(const File& file, const PixelSupply& pixels, Target& target, Context& context) {
  return FileWriter(file, pixels, target, context).write();
}

}  // namespace pixmill::psd
