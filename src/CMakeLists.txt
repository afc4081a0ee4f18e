find_package(PkgConfig REQUIRED)
pkg_check_modules(images REQUIRED IMPORTED_TARGET libpng libtiff-4 libjpeg cfitsio)
pkg_check_modules(sessions REQUIRED IMPORTED_TARGET libzip inih)
pkg_check_modules(kissfft REQUIRED IMPORTED_TARGET kissfft-float)
pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson>=2.13)

# One library for each folder, so that the linker enforces the direction of the dependencies.
function(afekit_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(afekit_${name} STATIC ${sources})
  target_include_directories(afekit_${name} PUBLIC . ../include)
  target_compile_definitions(afekit_${name} PUBLIC _XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
  # Fused multiply-add would round differently from one machine, and one engine, to the next.
  # The other two change no result, and let loops with a square root or a clamp be vectorized.
  target_compile_options(afekit_${name} PUBLIC -ffp-contract=off -fno-math-errno -fno-trapping-math)
  target_link_libraries(afekit_${name} PUBLIC m ${ARGN})
endfunction()

afekit_layer(base)
afekit_layer(model)
afekit_layer(rig afekit_base afekit_driver afekit_model PkgConfig::kissfft)
afekit_layer(format afekit_base PkgConfig::images PkgConfig::sessions)
afekit_layer(replay afekit_rig afekit_format)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(afekit ${cli_sources})
target_link_libraries(afekit PRIVATE afekit_replay PkgConfig::jansson)
target_compile_definitions(afekit PRIVATE AFEKIT_VERSION="${PROJECT_VERSION}")
set_target_properties(afekit PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
