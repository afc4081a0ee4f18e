# The core, which `afekit emulate` runs too. assemble.sh puts the ready cameras together.
add_library(afekit_firmware STATIC core/camera.c core/packet.c)
target_include_directories(afekit_firmware INTERFACE ..)
target_link_libraries(afekit_firmware PUBLIC afekit_driver)
