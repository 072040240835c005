#include "formats/libvips/streams.h"

#include <cstdio>
#include <exception>

#include "core/error.h"

namespace pixmill {
namespace {

gint64 seek(uint64_t& position, uint64_t size, gint64 offset, int whence) {
  const auto origin = static_cast<gint64>(whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position : size);
  if (origin + offset < 0) return -1;
  position = static_cast<uint64_t>(origin + offset);
  return origin + offset;
}

struct Reading {
  uint64_t size;
  std::function<size_t(uint64_t, MutableByteSpan)> read;
  uint64_t position = 0;

  static gint64 onRead(VipsSourceCustom*, uint8_t* into, gint64 length, Reading* self) {
    try {
      const size_t count = self->read(self->position, {into, static_cast<size_t>(length)});
      self->position += count;
      return static_cast<gint64>(count);
    } catch (const Error&) {
      return -1;
    }
  }

  static gint64 onSeek(VipsSourceCustom*, gint64 offset, int whence, Reading* self) {
    return seek(self->position, self->size, offset, whence);
  }
};

struct Writing {
  Target& target;
  uint64_t start;
  uint64_t position;
  std::exception_ptr failure;

  template <typename Transfer>
  gint64 advance(Transfer transfer) {
    try {
      const size_t count = transfer();
      position += count;
      return static_cast<gint64>(count);
    } catch (...) {
      failure = std::current_exception();
      return -1;
    }
  }

  static gint64 onWrite(VipsTargetCustom*, const uint8_t* bytes, gint64 length, Writing* self) {
    return self->advance([&] {
      self->target.writeAt(self->start + self->position, {bytes, static_cast<size_t>(length)});
      return static_cast<size_t>(length);
    });
  }

  static gint64 onRead(VipsTargetCustom*, uint8_t* into, gint64 length, Writing* self) {
    return self->advance([&] {
      return self->target.readAt(self->start + self->position, {into, static_cast<size_t>(length)});
    });
  }

  static gint64 onSeek(VipsTargetCustom*, gint64 offset, int whence, Writing* self) {
    return seek(self->position, self->target.size() - self->start, offset, whence);
  }
};

}  // namespace

vips::VSource libvipsSource(const Source& source) {
  return libvipsSource(source.size(),
                       [source](uint64_t offset, MutableByteSpan into) { return source.read(offset, into); });
}

vips::VSource libvipsSource(uint64_t size, std::function<size_t(uint64_t offset, MutableByteSpan into)> read) {
  startLibvips();
  auto reading = std::make_unique<Reading>(Reading{size, std::move(read)});
  VipsSourceCustom* custom = vips_source_custom_new();
  g_signal_connect(custom, "read", G_CALLBACK(Reading::onRead), reading.get());
  g_signal_connect(custom, "seek", G_CALLBACK(Reading::onSeek), reading.get());
  attach(custom, std::move(reading));
  return vips::VSource(VIPS_SOURCE(custom));
}

void writeThroughLibvips(Target& target, const std::function<void(const vips::VTarget&)>& save) {
  Writing writing{target, target.size(), 0, nullptr};
  try {
    VipsTargetCustom* custom = vips_target_custom_new();
    g_signal_connect(custom, "write", G_CALLBACK(Writing::onWrite), &writing);
    g_signal_connect(custom, "read", G_CALLBACK(Writing::onRead), &writing);
    g_signal_connect(custom, "seek", G_CALLBACK(Writing::onSeek), &writing);
    save(vips::VTarget(VIPS_TARGET(custom)));
  } catch (const vips::VError&) {
    if (!writing.failure) throw;
  }
  if (writing.failure) std::rethrow_exception(writing.failure);
}

}  // namespace pixmill
