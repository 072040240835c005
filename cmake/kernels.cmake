# The kernels need neither libvips nor Node, so that their tests can be cross-built and run under an emulator.
file(GLOB kernel_sources CONFIGURE_DEPENDS native/kernels/*.cpp)
set(simd_sources ${kernel_sources})
list(FILTER simd_sources INCLUDE REGEX "\\.simd\\.cpp$")
list(FILTER kernel_sources EXCLUDE REGEX "\\.simd\\.cpp$")

add_library(kernels STATIC ${kernel_sources})
target_include_directories(kernels PUBLIC native)

# Highway's headers come with libvips's. Its neighbours there must stay unseen: see libvips.cmake.
set(highway_include ${PROJECT_BINARY_DIR}/highway-include)
file(COPY node_modules/@img/sharp-libvips-dev/include/hwy DESTINATION ${highway_include})

# Every *.simd.cpp is compiled once per level. The instruction set is chosen in simd_target.h, not by flags.
function(simd_level level highway_target)
  add_library(kernels_${level} OBJECT ${simd_sources})
  target_include_directories(kernels_${level} PRIVATE native)
  target_include_directories(kernels_${level} SYSTEM PRIVATE ${highway_include})
  target_compile_definitions(kernels_${level} PRIVATE PIXMILL_SIMD_LEVEL=${level} HWY_BASELINE_TARGETS=${highway_target})
  target_sources(kernels PRIVATE $<TARGET_OBJECTS:kernels_${level}>)
endfunction()

if(CMAKE_OSX_ARCHITECTURES)
  set(processor ${CMAKE_OSX_ARCHITECTURES})
else()
  string(TOLOWER ${CMAKE_SYSTEM_PROCESSOR} processor)
endif()
if(processor MATCHES "^(x86_64|amd64)$")
  simd_level(sse4 HWY_SSE4)
  simd_level(avx2 HWY_AVX2)
  simd_level(avx512 HWY_AVX3_DL)
elseif(processor MATCHES "^(aarch64|arm64)$")
  simd_level(neon HWY_NEON_WITHOUT_AES)
endif()

file(GLOB kernel_test_sources CONFIGURE_DEPENDS test/native/*.cpp)
add_executable(kernel_tests EXCLUDE_FROM_ALL ${kernel_test_sources} native/core/block_pool.cpp native/core/bytes.cpp
                                             native/core/error.cpp)
find_package(Threads REQUIRED)
target_link_libraries(kernel_tests PRIVATE kernels Threads::Threads)
set_target_properties(kernel_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/$<CONFIG>)
