# libvips exports none of its codecs, so the engine brings its own.
find_package(JPEG REQUIRED)
find_package(ZLIB REQUIRED)
target_link_libraries(engine PUBLIC JPEG::JPEG ZLIB::ZLIB)

# The first library name that is found wins, so a static one goes first where it is position independent.
function(required_codec name header)
  find_path(${name}_INCLUDE ${header} REQUIRED)
  find_library(${name}_LIB NAMES ${ARGN} REQUIRED)
  target_include_directories(engine SYSTEM PUBLIC ${${name}_INCLUDE})
  target_link_libraries(engine PUBLIC ${${name}_LIB})
endfunction()

# A codec that the engine can do without. Its code is guarded by PIXMILL_HAS_<NAME> of optional_codecs.h, and `doctor`
# reports the gap. The environment can leave some out: PIXMILL_WITHOUT=BZIP2,LZMA.
function(optional_codec name header)
  find_path(${name}_INCLUDE ${header})
  find_library(${name}_LIB NAMES ${ARGN})
  if(${name}_INCLUDE AND ${name}_LIB AND NOT "$ENV{PIXMILL_WITHOUT}" MATCHES ${name})
    required_codec(${name} ${header} ${ARGN})
    set(found_codecs "${found_codecs}#define PIXMILL_HAS_${name}\n" PARENT_SCOPE)
  else()
    message(STATUS "Building without ${name}: ${header} was not found")
  endif()
endfunction()

required_codec(LIBDEFLATE libdeflate.h libdeflate.a deflate)
required_codec(LIBWEBP webp/encode.h webp)

optional_codec(BZIP2 bzlib.h bz2)
optional_codec(LZMA lzma.h lzma)
optional_codec(ZSTD zstd.h zstd)

# A header and not flags, so that builds with and without them share all other objects through ccache.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/optional_codecs.h CONTENT "#pragma once\n${found_codecs}")
target_include_directories(engine PRIVATE ${PROJECT_BINARY_DIR}/generated)
