add_library(fuzz_targets STATIC camera.c parsers.c pins.c targets.c)
target_include_directories(fuzz_targets PUBLIC .)
target_link_libraries(fuzz_targets PUBLIC afekit_cli PkgConfig::libzip)

add_executable(afekit-replay replay.c)
target_link_libraries(afekit-replay PRIVATE fuzz_targets)

# Always compiled, so that the compilers and the linters see it.
add_library(fuzz_entry OBJECT libfuzzer.c)

if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  add_executable(afekit-fuzz $<TARGET_OBJECTS:fuzz_entry>)
  target_link_libraries(afekit-fuzz PRIVATE fuzz_targets -fsanitize=fuzzer)
  # Tracing the comparisons of these loops costs much, and finds no file's keyword.
  foreach(layer afekit_tools afekit_model afekit_sim)
    target_compile_options(${layer} PRIVATE -fno-sanitize-coverage=trace-cmp)
  endforeach()
endif()
