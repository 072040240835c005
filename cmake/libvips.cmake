# libvips comes from npm: one package holds the library, another its headers.
execute_process(
  COMMAND node scripts/setup/libvips-paths.mjs ${PIXMILL_PLATFORM}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  OUTPUT_VARIABLE libvips_paths
  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
list(GET libvips_paths 0 LIBVIPS_PLATFORM)
list(GET libvips_paths 1 LIBVIPS_LIB)
list(GET libvips_paths 2 LIBVIPS_DEV)

# The header folder also holds jpeglib.h, zlib.h and webp/ for libvips's private copies of those codecs, whose ABI
# differs from the ones that we link. Only these folders of it may be seen.
set(libvips_include ${PROJECT_BINARY_DIR}/libvips-include)
file(COPY ${LIBVIPS_DEV}/include/vips DESTINATION ${libvips_include})
target_include_directories(engine SYSTEM PUBLIC ${libvips_include} ${LIBVIPS_DEV}/include/glib-2.0
                                                ${LIBVIPS_LIB}/glib-2.0/include)

file(GLOB libvips_libraries ${LIBVIPS_LIB}/libvips-cpp.* ${LIBVIPS_LIB}/*.lib)
target_link_libraries(engine PUBLIC ${libvips_libraries})
if(WIN32)
  # The Windows package has the C API only.
  file(GLOB libvips_wrapper ${LIBVIPS_DEV}/cplusplus/V*.cpp)
  target_sources(engine PRIVATE ${libvips_wrapper})
endif()
