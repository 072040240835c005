#include "engine/build_info.h"

#include <jconfig.h>
#include <vips/vips.h>

#ifdef PIXMILL_HAS_LIBDEFLATE
#include <libdeflate.h>
#endif
#ifdef PIXMILL_HAS_LIBWEBP
#include <webp/encode.h>
#endif

#include "kernels/simd.h"
#include "tuned/tuned_job.h"

namespace pixmill {
namespace {

/// From a version held as three digits in `base`.
[[maybe_unused]] std::string dotted(int version, int base) {
  return std::to_string(version / base / base) + "." + std::to_string(version / base % base) + "." +
         std::to_string(version % base);
}

Value libraryVersions() {
  Value versions;
  versions.set("libvips", vips_version_string());
#ifdef LIBJPEG_TURBO_VERSION_NUMBER
  versions.set("libjpeg-turbo", dotted(LIBJPEG_TURBO_VERSION_NUMBER, 1000));
#endif
#ifdef PIXMILL_HAS_LIBDEFLATE
  versions.set("libdeflate", LIBDEFLATE_VERSION_STRING);
#endif
#ifdef PIXMILL_HAS_LIBWEBP
  versions.set("libwebp", dotted(WebPGetEncoderVersion(), 256));
#endif
  return versions;
}

Value::Array missingLibraries() {
  Value::Array missing;
  [[maybe_unused]] const auto add = [&](const char* library, const char* effect, const char* package) {
    missing.emplace_back(Value::Object{{"library", library}, {"effect", effect}, {"package", package}});
  };
#ifndef PIXMILL_HAS_LIBDEFLATE
  add("libdeflate", "PNG is slower", "libdeflate-dev");
#endif
#ifndef PIXMILL_HAS_LIBWEBP
  add("libwebp", "WebP is written through libvips, which is slower", "libwebp-dev");
#endif
#ifndef PIXMILL_HAS_BZIP2
  add("bzip2", "documents compressed with bzip2 cannot be read", "libbz2-dev");
#endif
#ifndef PIXMILL_HAS_LZMA
  add("liblzma", "documents compressed with xz cannot be read", "liblzma-dev");
#endif
  return missing;
}

}  // namespace

Value describeBuild() {
  return Value::Object{{"libraries", libraryVersions()},
                       {"simd", nameOf(simdLevel())},
                       {"tunedPaths", Value::arrayOf(tuned::pathNames())},
                       {"missing", missingLibraries()}};
}

}  // namespace pixmill
