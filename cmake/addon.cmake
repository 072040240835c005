file(GLOB addon_sources CONFIGURE_DEPENDS native/addon/*.cpp)
add_library(pixmill MODULE ${addon_sources} ${CMAKE_JS_SRC})
set_target_properties(pixmill PROPERTIES PREFIX "" SUFFIX ".node" BUILD_WITH_INSTALL_RPATH ON)
target_include_directories(pixmill SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(pixmill PRIVATE NAPI_VERSION=9 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL
                                           NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(pixmill PRIVATE engine ${CMAKE_JS_LIB})

# The addon sits two folders below the package root, in build/Release or prebuilds/<platform>. The libvips package is
# nested in ours, or beside it (npm's flat layout and pnpm's), or beside a package that ours is nested in.
set(origin $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>)
set(libvips_folder pixmill-libvips-${LIBVIPS_PLATFORM}/lib)
set_property(TARGET pixmill PROPERTY INSTALL_RPATH ${origin} ${origin}/../../node_modules/${libvips_folder}
                                     ${origin}/../../../${libvips_folder} ${origin}/../../../../../${libvips_folder})

if(APPLE)
  target_link_options(pixmill PRIVATE -undefined dynamic_lookup -Wl,-dead_strip)
elseif(MSVC)
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                          ${CMAKE_STATIC_LINKER_FLAGS})
else()
  # nodelete: GLib's types cannot be registered twice, so the addon must outlive the worker thread that loaded it.
  # now: libvips exports only part of GLib, and a symbol that is missing must fail the load, not some later job.
  target_link_options(pixmill PRIVATE -Wl,-z,nodelete,-z,now,--gc-sections,--as-needed,--exclude-libs,ALL
                      -Wl,--disable-new-dtags,-Bsymbolic-functions)
endif()
