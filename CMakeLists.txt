cmake_minimum_required(VERSION 3.22)
project(pixmill LANGUAGES C CXX)

option(PIXMILL_WERROR "Treat warnings as errors" OFF)
option(PIXMILL_KERNELS_ONLY "Build only the SIMD kernels and their tests, which need no libraries" OFF)
option(PIXMILL_FORMATS_ONLY "Build only the formats and what they rest on, which is all that the fuzzer needs" OFF)
set(PIXMILL_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(PIXMILL_SANITIZE_LEVEL 1 CACHE STRING "How far a sanitized build is optimised")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/compiler.cmake)
include(cmake/kernels.cmake)
if(PIXMILL_KERNELS_ONLY)
  return()
endif()

# Everything but the Node-API layer. An object library, because formats and operations register themselves.
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS native/*.cpp)
list(FILTER engine_sources EXCLUDE REGEX "/native/(addon|kernels)/")
if(PIXMILL_FORMATS_ONLY)
  list(FILTER engine_sources EXCLUDE REGEX "/native/(engine|graph|ops)/")
endif()
add_library(engine OBJECT ${engine_sources})
target_include_directories(engine PUBLIC native)
target_link_libraries(engine PUBLIC kernels Threads::Threads)

# Parsing these is half of the build. A file with flags of its own needs SKIP_PRECOMPILE_HEADERS.
target_precompile_headers(engine PRIVATE <algorithm> <array> <atomic> <cmath> <functional> <map> <memory> <mutex>
                          <optional> <span> <stdexcept> <string> <variant> <vector> <vips/vips8>)

if(NOT MSVC AND NOT PIXMILL_SANITIZE)
  # Plain loops over rows of floats, which GCC vectorises only from this level.
  set_source_files_properties(native/ops/effects/layer_effect.cpp native/ops/effects/matte.cpp
                              PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)
endif()

include(cmake/libvips.cmake)
include(cmake/codecs.cmake)

# cmake-js defines CMAKE_JS_INC; without it only the engine and its native tests are built.
if(CMAKE_JS_INC AND NOT PIXMILL_FORMATS_ONLY)
  include(cmake/addon.cmake)
endif()

include(cmake/fuzz.cmake)
