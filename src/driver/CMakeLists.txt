# Freestanding: it needs nothing else in the tree, and no library.
add_library(afekit_driver STATIC
  ad9826.c adi.c calibrate.c device.c ht82v24.c i2c.c isl34341.c isl34341_side.c ladder.c
  options.c serial.c shading.c status.c survey.c unpack.c xrd9824.c xrd9855.c)
add_library(afekit::driver ALIAS afekit_driver)
set_target_properties(afekit_driver PROPERTIES OUTPUT_NAME afekit-driver EXPORT_NAME driver)
target_include_directories(afekit_driver PUBLIC
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/../../include>)
target_compile_features(afekit_driver PUBLIC c_std_11)
