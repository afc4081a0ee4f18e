file(GLOB linux_sources CONFIGURE_DEPENDS linux/*.c)
add_library(afekit_linux STATIC ${linux_sources})
target_compile_definitions(afekit_linux PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(afekit_linux PUBLIC afekit_driver)

# The Arduino library: the driver layer as it stands, with a port and sketches.
set(staged ${CMAKE_CURRENT_BINARY_DIR}/arduino/afekit)
configure_file(arduino/library.properties library.properties @ONLY)
file(GLOB driver_files CONFIGURE_DEPENDS ../src/driver/*.[ch])
file(GLOB headers CONFIGURE_DEPENDS ../include/afekit/*.h)
list(FILTER headers EXCLUDE REGEX "/(finding|host_bench|linux|model|tools)\\.h$")
add_custom_target(arduino ALL
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${staged}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${staged}/src/afekit
  COMMAND ${CMAKE_COMMAND} -E copy ${headers} ${staged}/src/afekit
  COMMAND ${CMAKE_COMMAND} -E copy ${driver_files} ${CMAKE_CURRENT_SOURCE_DIR}/arduino/AfekitPort.h
          ${staged}/src
  COMMAND ${CMAKE_COMMAND} -E copy library.properties ${PROJECT_SOURCE_DIR}/LICENSE ${staged}
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/arduino/examples
          ${staged}/examples
  COMMAND ${CMAKE_COMMAND} -E chdir arduino
          ${CMAKE_COMMAND} -E tar cf ${PROJECT_BINARY_DIR}/afekit-arduino.zip --format=zip afekit
  VERBATIM)
