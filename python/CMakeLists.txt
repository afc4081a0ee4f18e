# The package loads the two libraries from its own folder. A wheel has copies there, and anything
# else has links.
file(GLOB sources CONFIGURE_DEPENDS afekit/*.py afekit/py.typed)

if(AFEKIT_WHEEL)
  install(FILES ${sources} DESTINATION afekit)
  foreach(library afekit_shared afekit_tools_shared)
    install(FILES $<TARGET_FILE:${library}> DESTINATION afekit RENAME $<TARGET_SONAME_FILE_NAME:${library}>)
  endforeach()
  install(TARGETS afekit DESTINATION afekit-${PROJECT_VERSION}.data/scripts)
  return()
endif()

set(AFEKIT_PYTHON_DIR lib/python3/dist-packages CACHE STRING "The Python package's place under the prefix")
set(in_build ${CMAKE_CURRENT_BINARY_DIR}/afekit)
set(to_install ${CMAKE_CURRENT_BINARY_DIR}/links)
file(MAKE_DIRECTORY ${in_build} ${to_install})

foreach(source ${sources})
  get_filename_component(name ${source} NAME)
  file(CREATE_LINK ${source} ${in_build}/${name} SYMBOLIC)
endforeach()

foreach(name libafekit.so.${PROJECT_VERSION_MAJOR} libafekit-tools.so.${PROJECT_VERSION_MAJOR})
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/lib/${name} ${in_build}/${name} SYMBOLIC)
  file(RELATIVE_PATH installed ${CMAKE_INSTALL_PREFIX}/${AFEKIT_PYTHON_DIR}/afekit ${CMAKE_INSTALL_FULL_LIBDIR}/${name})
  file(CREATE_LINK ${installed} ${to_install}/${name} SYMBOLIC)
endforeach()

install(FILES ${sources} DESTINATION ${AFEKIT_PYTHON_DIR}/afekit)
install(DIRECTORY ${to_install}/ DESTINATION ${AFEKIT_PYTHON_DIR}/afekit)
