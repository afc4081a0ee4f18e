/* The figures of the protocol of Esben Rossel's TCD1304 firmware. Periods are in master clocks. */
#ifndef AFEKIT_TOOLS_CAMERA_ROSSEL_H
#define AFEKIT_TOOLS_CAMERA_ROSSEL_H

#define AFE_ROSSEL_CLOCK_HZ 2e6

enum {
    AFE_ROSSEL_SAMPLES = 3694,
    AFE_ROSSEL_LINE_BYTES = 2 * AFE_ROSSEL_SAMPLES,
    AFE_ROSSEL_BITS = 12,
    AFE_ROSSEL_LEAST_SH = 20,
    AFE_ROSSEL_LEAST_ICG = 14776,
    AFE_ROSSEL_MOST_AVERAGED = 15
};

/* The places in a command, which starts with "ER". */
enum {
    AFE_ROSSEL_SH_AT = 2,
    AFE_ROSSEL_ICG_AT = 6,
    AFE_ROSSEL_MODE_AT = 10,
    AFE_ROSSEL_AVERAGE_AT = 11,
    AFE_ROSSEL_COMMAND_BYTES = 12
};

#endif
