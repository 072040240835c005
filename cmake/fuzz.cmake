# One libFuzzer executable for every parser and encoder: see scripts/check/fuzz.mjs.
# Other builds never make it, but clang-tidy takes its flags from them.
file(GLOB fuzz_sources CONFIGURE_DEPENDS test/fuzz/*.cpp)
if(NOT fuzz_sources)
  return()
endif()
add_executable(fuzz EXCLUDE_FROM_ALL ${fuzz_sources})
target_link_libraries(fuzz PRIVATE engine)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
set_target_properties(fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/$<CONFIG>)
