cmake_minimum_required(VERSION 3.21)
project(afekit VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Drivers, models and diagnostics for CCD and CIS analog front ends")

option(AFEKIT_TESTS "Build the tests, which need cmocka" OFF)
option(AFEKIT_WERROR "Treat warnings as errors" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_RULE_MESSAGES OFF)
set(CMAKE_TARGET_MESSAGES OFF)
include(cmake/warnings.cmake)

add_subdirectory(src/driver)
add_subdirectory(src)

if(AFEKIT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
