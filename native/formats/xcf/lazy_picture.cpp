#include "formats/xcf/lazy_picture.h"

#include <cstring>
#include <mutex>

#include "formats/xcf/sample_coding.h"
#include "picture/generated.h"

namespace pixmill::xcf {
namespace {

/// One row of tiles, decoded as far as anyone has needed it.
struct Band {
  struct Tile {
    std::mutex decoding;
    bool isDecoded = false;
  };

  Band(int row, size_t bytes, int across) : index(row), samples(bytes), tiles(across) {}

  int index;
  Buffer samples;
  std::vector<Tile> tiles;
};

/// What the threads that read one picture share. A band lasts for as long as one of them is in it.
struct Shared {
  Shared(const std::shared_ptr<const OpenFile>& file, const Drawable& drawable, bool isIndexed)
      : tiles(file, drawable),
        coding(file->structure.storage, drawable, isIndexed),
        compression(file->structure.storage.compression),
        size(drawable.size),
        pixelBytes(static_cast<size_t>(coding.bands()) * coding.sampleBytes()),
        bands(tilesAlong(size.height)) {}

  size_t stride() const { return size.width * pixelBytes; }

  std::shared_ptr<Band> bandAt(int index) {
    const std::lock_guard lock(mutex);
    std::shared_ptr<Band> band = bands[index].lock();
    if (band) return band;
    band = std::make_shared<Band>(index, stride() * std::min(size.height, kTileSide), tilesAlong(size.width));
    bands[index] = band;
    return band;
  }

  StoredTiles tiles;
  SampleCoding coding;
  Compression compression;
  Size size;
  size_t pixelBytes;
  std::mutex mutex;
  std::vector<std::weak_ptr<Band>> bands;
};

class TileReader final : public RegionFiller {
 public:
  explicit TileReader(Shared& shared) : shared_(shared), codec_(shared.compression, shared.coding.storedPixelBytes()) {}

  void fill(const Rect& area, uint8_t* first, size_t stride) override {
    for (int y = area.y; y < area.y + area.height; y++, first += stride) {
      if (y == area.y || y % kTileSide == 0) enterBand(y / kTileSide, area);
      const uint8_t* row = band_->samples.data() + y % kTileSide * shared_.stride();
      std::memcpy(first, row + area.x * shared_.pixelBytes, area.width * shared_.pixelBytes);
    }
  }

 private:
  void enterBand(int index, const Rect& area) {
    if (!band_ || band_->index != index) band_ = shared_.bandAt(index);
    // First the tiles that no other thread is at, so that threads in one band share its work and seldom wait.
    for (const bool waits : {false, true}) {
      for (int column = area.x / kTileSide; column < tilesAlong(area.x + area.width); column++) {
        Band::Tile& tile = band_->tiles[column];
        const auto lock = waits ? std::unique_lock(tile.decoding) : std::unique_lock(tile.decoding, std::try_to_lock);
        if (!lock || tile.isDecoded) continue;
        decode(int64_t{index} * std::ssize(band_->tiles) + column);
        tile.isDecoded = true;
      }
    }
  }

  void decode(int64_t index) {
    shared_.tiles.decode(index, codec_, stored_);
    const Rect tile = tileRect(shared_.size, index);
    const size_t storedStride = static_cast<size_t>(tile.width) * shared_.coding.storedPixelBytes();
    uint8_t* corner = band_->samples.data() + tile.x * shared_.pixelBytes;
    for (int y = 0; y < tile.height; y++) {
      shared_.coding.decode(codec_.samples() + y * storedStride, corner + y * shared_.stride(), tile.width);
    }
  }

  Shared& shared_;
  TileCodec codec_;
  Buffer stored_;
  std::shared_ptr<Band> band_;
};

}  // namespace

VImage lazyPicture(const std::shared_ptr<const OpenFile>& file, const Drawable& drawable, bool isIndexed) {
  const auto shared = std::make_shared<Shared>(file, drawable, isIndexed);
  const int bytes = shared->coding.sampleBytes();
  const VipsBandFormat format = bytes == 1 ? VIPS_FORMAT_UCHAR : bytes == 2 ? VIPS_FORMAT_USHORT : VIPS_FORMAT_FLOAT;
  return generatedPicture(drawable.size, shared->coding.bands(), format, {},
                          [shared] { return std::make_unique<TileReader>(*shared); });
}

}  // namespace pixmill::xcf
