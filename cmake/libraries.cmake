find_package(PkgConfig)

# Each argument is a pkg-config module, "=", and its Debian package. Names all that are missing.
function(afekit_require)
  if(NOT PKG_CONFIG_FOUND)
    set(missing pkg-config)
  endif()
  foreach(pair ${ARGN})
    string(REPLACE = ";" pair ${pair})
    list(POP_FRONT pair module package)
    execute_process(COMMAND ${PKG_CONFIG_EXECUTABLE} --exists ${module} RESULT_VARIABLE status)
    if(NOT status EQUAL 0)
      list(APPEND missing ${package})
    endif()
  endforeach()
  if(missing)
    list(JOIN missing " " missing)
    message(FATAL_ERROR "afekit needs libraries that are not installed. On Debian and Ubuntu:\n"
                        "  sudo apt install ${missing}")
  endif()
endfunction()

# Lets `target` load the library of a pkg-config module at run time, as src/base/library.h does.
# It gets the library's headers, and the macro AFE_<NAME>_PLACE: the file, its folder and its package.
# The property AFEKIT_LOADED_PACKAGES lists the packages, which no tool can find in the binaries.
function(afekit_load_on_first_use target name module)
  pkg_check_modules(${name} REQUIRED IMPORTED_TARGET GLOBAL ${module})
  list(GET ${name}_LINK_LIBRARIES 0 path)
  get_filename_component(folder ${path} DIRECTORY)

  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${path} OUTPUT_VARIABLE headers)
  if(NOT headers MATCHES "SONAME +([^\n]+)")
    message(FATAL_ERROR "${module} must be a shared library, and ${path} is not one")
  endif()
  set(file ${CMAKE_MATCH_1})

  set(package ${module})
  execute_process(COMMAND dpkg-query --search */${file} OUTPUT_VARIABLE owner ERROR_QUIET)
  if(owner MATCHES "^([^: ]+):")
    set(package ${CMAKE_MATCH_1})
    set_property(GLOBAL APPEND PROPERTY AFEKIT_LOADED_PACKAGES ${package})
  endif()

  string(TOUPPER AFE_${name}_PLACE macro)
  target_compile_definitions(${target} PRIVATE "${macro}=\"${file}\",\"${folder}\",\"${package}\"")
  target_include_directories(${target} SYSTEM PRIVATE ${${name}_INCLUDE_DIRS})
endfunction()
