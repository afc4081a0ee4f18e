/*
 * What programs that use release 1.0 have built in. No line of this may ever change: a struct
 * grows into its reserved members. The sizes are those of 64-bit Linux.
 */
#include <afekit/ad9826.h>
#include <afekit/host_bench.h>
#include <afekit/isl34341.h>
#include <afekit/shading.h>
#include <afekit/unpack.h>

#define KEEPS(type, size, last_member, offset)                                                     \
    _Static_assert(sizeof(void *) != 8 ||                                                          \
                       (sizeof(type) == (size) && offsetof(type, last_member) == (offset)),        \
                   #type " has changed")

KEEPS(afe_bus, 64, transfer, 32);
KEEPS(afe_calibration, 28, acquisitions, 20);
KEEPS(afe_device, 64, registers, 20);
KEEPS(afe_format, 16, latency, 9);
KEEPS(afe_i2c_bus, 56, transfer, 32);
KEEPS(afe_i2c_message, 40, read_count, 32);
KEEPS(afe_isl34341, 56, get_status, 32);
KEEPS(afe_isl34341_map, 64, fields, 0);
KEEPS(afe_levels, 4, white, 2);
KEEPS(afe_line_source, 56, channels, 32);
KEEPS(afe_model_setup, 96, param_count, 40);
KEEPS(afe_param_value, 16, value, 8);
KEEPS(afe_pins, 24, unknown, 16);
KEEPS(afe_setting, 8, value, 4);
KEEPS(afe_shading, 56, code_shift, 32);
KEEPS(afe_unpacker, 48, format, 0);
_Static_assert(sizeof(void *) != 8 || offsetof(afe_finding, limit) == 64,
               "afe_finding has changed");
