# libvips exports none of its codecs, so the tuned paths bring their own.
find_package(JPEG REQUIRED)
find_package(ZLIB REQUIRED)
target_link_libraries(engine PUBLIC JPEG::JPEG ZLIB::ZLIB)

# A codec that the engine can do without. Its code is guarded by PIXMILL_HAS_<NAME>, and `doctor` reports the gap.
# The first library name that is found wins, so a static one goes first where it is position independent.
# The environment can leave some out: PIXMILL_WITHOUT=LIBWEBP,LZMA.
function(optional_codec name header)
  find_path(${name}_INCLUDE ${header})
  find_library(${name}_LIB NAMES ${ARGN})
  if(${name}_INCLUDE AND ${name}_LIB AND NOT "$ENV{PIXMILL_WITHOUT}" MATCHES ${name})
    target_include_directories(engine SYSTEM PUBLIC ${${name}_INCLUDE})
    target_link_libraries(engine PUBLIC ${${name}_LIB})
    target_compile_definitions(engine PUBLIC PIXMILL_HAS_${name})
  else()
    message(STATUS "Building without ${name}: ${header} was not found")
  endif()
endfunction()

optional_codec(LIBDEFLATE libdeflate.h libdeflate.a deflate)

optional_codec(LIBWEBP webp/encode.h webp)

optional_codec(BZIP2 bzlib.h bz2)

optional_codec(LZMA lzma.h lzma)
