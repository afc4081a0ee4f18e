# Each part is built where its simulator's headers are installed.
add_library(afekit_cosim STATIC verilog/follower.c verilog/module.c)
target_include_directories(afekit_cosim PUBLIC .)
target_link_libraries(afekit_cosim PUBLIC afekit_tools)

# The build tree has the installed layout, so that afekit-flags works in both.
set(verilog_folder ${PROJECT_BINARY_DIR}/lib/afekit)
file(MAKE_DIRECTORY ${verilog_folder})

add_executable(afekit-generate-verilog verilog/generate.c)
target_include_directories(afekit-generate-verilog PRIVATE .)
target_link_libraries(afekit-generate-verilog PRIVATE afekit_catalog)
add_custom_command(OUTPUT ${verilog_folder}/afekit.sv
  COMMAND afekit-generate-verilog ${CMAKE_CURRENT_SOURCE_DIR}/verilog/common.sv
          ${verilog_folder}/afekit.sv
  DEPENDS afekit-generate-verilog verilog/common.sv COMMENT "" VERBATIM)
add_custom_target(afekit_verilog ALL DEPENDS ${verilog_folder}/afekit.sv)

configure_file(verilog/afekit-flags ${PROJECT_BINARY_DIR}/afekit-flags COPYONLY)
install(FILES ${verilog_folder}/afekit.sv DESTINATION lib/afekit)
install(PROGRAMS verilog/afekit-flags TYPE BIN)
configure_file(verilog/ivl.sh ${verilog_folder}/icarus/ivl COPYONLY)
install(PROGRAMS ${verilog_folder}/icarus/ivl DESTINATION lib/afekit/icarus)

function(afekit_plugin name source)
  add_library(${name} MODULE ${source})
  target_link_libraries(${name} PRIVATE afekit_cosim)
  target_link_options(${name} PRIVATE LINKER:--exclude-libs=ALL)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${verilog_folder})
  install(TARGETS ${name} DESTINATION lib/afekit)
endfunction()

afekit_plugin(afekit_dpi verilog/dpi.c)

find_path(vpi_headers vpi_user.h PATH_SUFFIXES iverilog)
if(vpi_headers)
  afekit_plugin(afekit_vpi verilog/vpi.c)
  target_include_directories(afekit_vpi SYSTEM PRIVATE ${vpi_headers})
  set_target_properties(afekit_vpi PROPERTIES PREFIX "" OUTPUT_NAME afekit SUFFIX .vpi)
endif()

# simavr is under the GPL, so only this program links it.
find_path(simavr_headers sim_avr.h PATH_SUFFIXES simavr)
find_library(simavr_library simavr)
if(simavr_headers AND simavr_library)
  file(GLOB avr_sources CONFIGURE_DEPENDS avr/*.c)
  add_executable(afekit-avr ${avr_sources})
  target_include_directories(afekit-avr SYSTEM PRIVATE ${simavr_headers})
  target_link_libraries(afekit-avr PRIVATE afekit_cosim afekit_cli ${simavr_library})
  set_target_properties(afekit-avr PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  install(TARGETS afekit-avr)
endif()
