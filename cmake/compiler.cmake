if(MSVC)
  add_compile_options(/W3 /EHsc /utf-8 $<$<BOOL:${PIXMILL_WERROR}>:/WX>)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS)
else()
  # -O2 builds much faster than -O3, and the hot loops are explicit SIMD; files that gain from -O3 ask for it.
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffunction-sections -fdata-sections
                      $<$<BOOL:${PIXMILL_WERROR}>:-Werror>)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlaps inside std::string concatenation that cannot happen (GCC bug 105329).
  add_compile_options(-Wno-restrict)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  # With this analysis, GCC 12 for arm64 drops stores that a called function goes on to read, as in jpeg_fdct.cpp.
  add_compile_options(-fno-ipa-modref)
endif()

if(PIXMILL_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O${PIXMILL_SANITIZE_LEVEL} -g1")
  add_compile_options(-fsanitize=${PIXMILL_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PIXMILL_SANITIZE})
  # The assertions catch an index that is past the end of a span or vector but inside its allocation.
  add_compile_definitions(PIXMILL_SANITIZED _GLIBCXX_ASSERTIONS)
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    # These two compare type information by address, which hidden symbols and libvips's callbacks defeat.
    add_compile_options(-fno-sanitize=vptr,function -fpch-instantiate-templates)
    # Without a date in the precompiled header, ccache knows it again.
    add_compile_options("SHELL:-Xclang -fno-pch-timestamp")
  endif()
  if(PIXMILL_SANITIZE MATCHES "fuzzer")
    add_compile_options(-fsanitize-coverage-allowlist=${PROJECT_SOURCE_DIR}/test/fuzz/coverage.txt)
  endif()
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
endif()
