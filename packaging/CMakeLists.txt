include(CMakePackageConfigHelpers)

install(TARGETS afekit)
install(TARGETS afekit_shared afekit_tools_shared afekit_driver EXPORT afekit INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ../include/afekit TYPE INCLUDE)
install(DIRECTORY ../docs ../examples TYPE DOC)
install(FILES ../README.md ../CONTRIBUTING.md TYPE DOC)
install(FILES afekit.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME afekit)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/afekit)
install(EXPORT afekit NAMESPACE afekit:: FILE afekitConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(afekitConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/afekitConfigVersion.cmake DESTINATION ${package_folder})

# Its paths are from its own place, since the prefix may still change.
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(library afekit afekit-tools)
  configure_file(afekit.pc.in ${library}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${library}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

find_package(Python3 3.9 COMPONENTS Interpreter)
if(Python3_FOUND)
  set(reference ${PROJECT_BINARY_DIR}/reference)
  file(GLOB documented CONFIGURE_DEPENDS ../include/afekit/*.h ../python/afekit/*.py)
  add_custom_command(OUTPUT ${reference}/c.md ${reference}/python.md DEPENDS reference.py ${documented} VERBATIM
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/reference.py ${PROJECT_SOURCE_DIR} ${reference})
  add_custom_target(api_reference ALL DEPENDS ${reference}/c.md)
  install(DIRECTORY ${reference} TYPE DOC)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT afekit.1.gz DEPENDS afekit man-page.sh VERBATIM
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/man-page.sh $<TARGET_FILE:afekit> afekit.1
    COMMAND gzip -9nf afekit.1)
  add_custom_target(man_page ALL DEPENDS afekit.1.gz)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/afekit.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

  file(GLOB camera_sources CONFIGURE_DEPENDS ../firmware/*/* ../firmware/assemble.sh)
  add_custom_command(OUTPUT cameras.stamp DEPENDS afekit ${camera_sources} VERBATIM
    COMMAND ${PROJECT_SOURCE_DIR}/firmware/assemble.sh $<TARGET_FILE:afekit> ${PROJECT_BINARY_DIR}/cameras
    COMMAND ${CMAKE_COMMAND} -E touch cameras.stamp)
  add_custom_target(cameras ALL DEPENDS cameras.stamp)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/cameras DESTINATION ${CMAKE_INSTALL_DATADIR}/afekit)
endif()

include(deb.cmake)
