find_package(Threads REQUIRED)
include(../cmake/exports.cmake)
include(../cmake/kernels.cmake)
include(../cmake/libraries.cmake)
include(../cmake/templates.cmake)

afekit_require(libpng=libpng-dev libjpeg=libjpeg-dev libisal=libisal-dev zlib=zlib1g-dev inih=libinih-dev
               kissfft-float=libkissfft-dev cfitsio=libcfitsio-dev libtiff-4=libtiff-dev libzip=libzip-dev)
pkg_check_modules(images REQUIRED IMPORTED_TARGET libpng libjpeg libisal)
pkg_check_modules(sessions REQUIRED IMPORTED_TARGET zlib inih)
pkg_check_modules(kissfft REQUIRED IMPORTED_TARGET kissfft-float)

# One library for each folder, so that the linker enforces the direction of the dependencies.
function(afekit_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
  list(FILTER sources EXCLUDE REGEX "/${name}/kernels/")
  add_library(afekit_${name} STATIC ${sources})
  target_link_libraries(afekit_${name} PUBLIC afekit_options m ${ARGN})
  target_compile_options(afekit_${name} PRIVATE -fno-tree-slp-vectorize) # see afe_pins_copy()
endfunction()

afekit_layer(base Threads::Threads ${CMAKE_DL_LIBS})
afekit_layer(model)
afekit_layer(catalog afekit_base afekit_driver afekit_model)
afekit_layer(sim afekit_catalog PkgConfig::kissfft)
afekit_layer(format afekit_base PkgConfig::images PkgConfig::sessions)
afekit_layer(report afekit_base PkgConfig::images)
afekit_layer(tools afekit_sim afekit_format afekit_report afekit_linux afekit_firmware)
afekit_layer(command afekit_tools)
afekit_layer(api afekit_command)

afekit_load_on_first_use(afekit_format cfitsio cfitsio)
afekit_load_on_first_use(afekit_format libtiff libtiff-4)
afekit_load_on_first_use(afekit_format libzip libzip)

afekit_kernels(model)
afekit_kernels(sim)
afekit_embed_templates(afekit_tools tools/clocks/templates)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.c$")
add_library(afekit_cli STATIC ${cli_sources})
target_link_libraries(afekit_cli PUBLIC afekit_command)

# All that the public headers declare.
add_library(afekit_shared SHARED $<TARGET_OBJECTS:afekit_driver> $<TARGET_OBJECTS:afekit_linux>
            $<TARGET_OBJECTS:afekit_model> sim/host_bench.c sim/link/map.c)
target_link_libraries(afekit_shared PRIVATE afekit_sim)
add_library(afekit::afekit ALIAS afekit_shared)
target_include_directories(afekit_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
afekit_exports(exports ${CMAKE_CURRENT_SOURCE_DIR}/libafekit.map)
target_link_options(afekit_shared PRIVATE
  LINKER:--version-script=${exports},--no-undefined-version,--gc-sections,--as-needed)
set_target_properties(afekit_shared PROPERTIES
  OUTPUT_NAME afekit EXPORT_NAME afekit VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${exports} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# tools.h. It has its own copy of the models, and needs nothing of libafekit.
add_library(afekit_tools_shared SHARED $<TARGET_OBJECTS:afekit_api>)
target_link_libraries(afekit_tools_shared PRIVATE afekit_command)
add_library(afekit::tools ALIAS afekit_tools_shared)
target_include_directories(afekit_tools_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/libafekit-tools.map)
target_link_options(afekit_tools_shared PRIVATE
  LINKER:--version-script=${exports},--no-undefined-version,--gc-sections,--as-needed)
set_target_properties(afekit_tools_shared PROPERTIES
  OUTPUT_NAME afekit-tools EXPORT_NAME tools VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${exports} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

add_executable(afekit cli/main.c)
target_link_libraries(afekit PRIVATE afekit_cli)
set_target_properties(afekit PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
