add_executable(afekit-bench rates.c)
target_link_libraries(afekit-bench PRIVATE afekit_sim)
set_target_properties(afekit-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_library(no_models MODULE no_models.c)
target_include_directories(no_models PRIVATE ../cosim)
