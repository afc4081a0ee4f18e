find_package(PkgConfig REQUIRED)
pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson>=2.13)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support
                           PRIVATE MODES_FILE="${CMAKE_CURRENT_SOURCE_DIR}/support/modes.txt")
target_link_libraries(test_support PUBLIC afekit_tools PkgConfig::cmocka)

# sim/link/test_eye.c is the test sim.link.eye.
function(name_test result file)
  string(REGEX REPLACE "(.*)/test_(.*)\\.[a-z]+" "\\1/\\2" name ${file})
  string(REPLACE / . name ${name})
  set(${result} ${name} PARENT_SCOPE)
endfunction()

# Each C file is a cmocka program, and each script drives the command line.
file(GLOB_RECURSE programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(program ${programs})
  name_test(name ${program})
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  if(NOT name MATCHES "^(cli|tools\\.doctor)\\.") # these take most of a minute
    set_tests_properties(${name} PROPERTIES LABELS quick)
  endif()
endforeach()
target_link_libraries(api.tools PRIVATE afekit_api)
target_link_libraries(report.render PRIVATE PkgConfig::jansson)
target_link_libraries(tools.doctor.regions PRIVATE PkgConfig::cfitsio)
target_sources(examples.firmware PRIVATE ../examples/firmware.c)
target_include_directories(examples.firmware PRIVATE ../examples)

set(scratch ${CMAKE_CURRENT_BINARY_DIR}/allocations)
file(MAKE_DIRECTORY ${scratch})
set_tests_properties(cli.allocations PROPERTIES WORKING_DIRECTORY ${scratch})
target_link_libraries(cli.allocations PRIVATE afekit_cli afekit_api)
foreach(name malloc calloc realloc strdup free kiss_fft_alloc kiss_fftr_alloc pthread_create)
  target_link_options(cli.allocations PRIVATE LINKER:--wrap=${name})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.sh)
foreach(script ${scripts})
  name_test(name ${script})
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} $<TARGET_FILE:afekit>)
  get_filename_component(folder ${script} DIRECTORY)
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 LABELS ${folder})
endforeach()

foreach(tool frame_tool wave_tool)
  add_executable(${tool} format/${tool}.c)
  target_link_libraries(${tool} PRIVATE afekit_format)
endforeach()

add_executable(parts_tool cosim/parts_tool.c)
target_link_libraries(parts_tool PRIVATE test_support)

add_executable(examples.host_test ../examples/host_test.c)
target_link_libraries(examples.host_test PRIVATE afekit_sim)
add_test(NAME examples.host_test COMMAND examples.host_test)

add_executable(examples.diagnose ../examples/diagnose.c) # docs/c-library.md runs it
target_link_libraries(examples.diagnose PRIVATE afekit::tools)

# Stands in for the kernel, under LD_PRELOAD.
add_library(kernel_shim MODULE support/shim/kernel.c)
target_link_libraries(kernel_shim PRIVATE afekit_sim)

# These are compiled for other machines by cosim.targets; this gives the linters their flags.
add_library(target_support OBJECT cosim/target/startup.c)

add_test(NAME driver.size COMMAND ${PROJECT_SOURCE_DIR}/scripts/size.sh)

# It has only assertions, which the compiler checks.
add_library(released_layout OBJECT packaging/released.c)
target_link_libraries(released_layout PRIVATE afekit::driver)
