# The Debian package, with the files that Debian's policy asks for.

# The maintainer is whoever builds it, by Debian's usual variables, or else the last commit's author.
if(DEFINED ENV{DEBFULLNAME} AND DEFINED ENV{DEBEMAIL})
  set(CPACK_PACKAGE_CONTACT "$ENV{DEBFULLNAME} <$ENV{DEBEMAIL}>")
else()
  execute_process(COMMAND git --git-dir=${PROJECT_SOURCE_DIR}/.git log -1 "--format=%aN <%aE>"
    OUTPUT_VARIABLE CPACK_PACKAGE_CONTACT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT CPACK_PACKAGE_CONTACT)
  set(CPACK_PACKAGE_CONTACT "The afekit project")
endif()

string(TIMESTAMP today "%a, %d %b %Y 00:00:00 +0000" UTC)
configure_file(changelog.in changelog @ONLY)
execute_process(COMMAND gzip -9nkf changelog WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/changelog.gz TYPE DOC)
install(FILES ../LICENSE TYPE DOC RENAME copyright)

# CPack's own shlibs would warn of the simulators' plug-ins, which have no soname.
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/shlibs
  "libafekit ${PROJECT_VERSION_MAJOR} afekit (>= ${PROJECT_VERSION})\n"
  "libafekit-tools ${PROJECT_VERSION_MAJOR} afekit (>= ${PROJECT_VERSION})\n")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/triggers "activate-noawait ldconfig\n")

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_DESCRIPTION
"afekit simulates an image sensor and its front end at their pins, plans their
clocks, and finds out from a logic capture, a waveform or a raw frame why a
board misbehaves. This package has the programs, the C libraries with their
headers, the Python package, the Verilog modules, the camera firmware and the
manual.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
get_property(loaded_packages GLOBAL PROPERTY AFEKIT_LOADED_PACKAGES)
list(APPEND loaded_packages python3 python3-numpy)
list(JOIN loaded_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "iverilog, verilator, sigrok-cli")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/shlibs ${CMAKE_CURRENT_BINARY_DIR}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
