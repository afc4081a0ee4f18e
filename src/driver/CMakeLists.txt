# Freestanding: it needs nothing else in the tree, and no library.
file(GLOB driver_sources CONFIGURE_DEPENDS *.c)
add_library(afekit_driver STATIC ${driver_sources})
add_library(afekit::driver ALIAS afekit_driver)
set_target_properties(afekit_driver PROPERTIES OUTPUT_NAME afekit-driver EXPORT_NAME driver)
target_include_directories(afekit_driver PUBLIC
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/../../include>)
target_compile_features(afekit_driver PUBLIC c_std_11)
