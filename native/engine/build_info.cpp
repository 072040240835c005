#include "engine/build_info.h"

#include <optional_codecs.h>

#include <jconfig.h>
#include <libdeflate.h>
#include <vips/vips.h>
#include <webp/encode.h>

#include "formats/registry.h"
#include "kernels/simd.h"

namespace pixmill {
namespace {

/// From a version held as three digits in `base`.
std::string dotted(int version, int base) {
  return std::to_string(version / base / base) + "." + std::to_string(version / base % base) + "." +
         std::to_string(version % base);
}

Value libraryVersions() {
  Value versions;
  versions.set("libvips", vips_version_string());
#ifdef LIBJPEG_TURBO_VERSION_NUMBER
  versions.set("libjpeg-turbo", dotted(LIBJPEG_TURBO_VERSION_NUMBER, 1000));
#endif
  versions.set("libdeflate", LIBDEFLATE_VERSION_STRING);
  versions.set("libwebp", dotted(WebPGetEncoderVersion(), 256));
  return versions;
}

Value::Array missingLibraries() {
  Value::Array missing;
  [[maybe_unused]] const auto add = [&](const char* library, const char* effect, const char* package) {
    missing.emplace_back(Value::Object{{"library", library}, {"effect", effect}, {"package", package}});
  };
#ifndef PIXMILL_HAS_BZIP2
  add("bzip2", "documents compressed with bzip2 cannot be read", "libbz2-dev");
#endif
#ifndef PIXMILL_HAS_LZMA
  add("liblzma", "documents compressed with xz and TIFFs compressed with LZMA cannot be read", "liblzma-dev");
#endif
#ifndef PIXMILL_HAS_ZSTD
  add("libzstd", "TIFFs compressed with Zstandard cannot be read", "libzstd-dev");
#endif
  return missing;
}

/// What `pipeline` can be, besides "libvips".
Value::Array tunedPaths() {
  Value::Array paths{"lossless-jpeg"};
  for (const auto& from : allFormats()) {
    for (const auto& to : allFormats()) {
      if (!from->info().can.stream || !to->info().can.load || !to->intake({}).readsStrips) continue;
      paths.emplace_back(std::string(from->info().name) + "-to-" + std::string(to->info().name));
    }
  }
  return paths;
}

}  // namespace

Value describeBuild() {
  return Value::Object{{"libraries", libraryVersions()},
                       {"simd", nameOf(simdLevel())},
                       {"tunedPaths", tunedPaths()},
                       {"missing", missingLibraries()}};
}

}  // namespace pixmill
