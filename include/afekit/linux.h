/*
 * The drivers' buses on Linux. It has been tested against the models, and has not met hardware.
 *
 *     /dev/spidev0.0[,speed=1000000]                       up to 10 MHz; MOSI through 1 kOhm
 *     /dev/gpiochip0,load=17,clock=27,data=22[,enable=25]  line offsets; enable is SYNCH
 *     /dev/i2c-1
 *
 * The XRD9824 and XRD98L23 need GPIO, since spidev cannot let go of their data bus.
 */
#ifndef AFEKIT_LINUX_H
#define AFEKIT_LINUX_H

#include <afekit/bus.h>
#include <afekit/i2c.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct afe_linux_port afe_linux_port;

/* NULL, with the reason in `why`. */
afe_linux_port *afe_linux_open(const char *spec, char *why, size_t why_size);
void afe_linux_close(afe_linux_port *port);

/* One of the two is NULL. After AFE_ERROR_BUS, errno has the cause. */
const afe_bus *afe_linux_bus(const afe_linux_port *port);
const afe_i2c_bus *afe_linux_i2c(const afe_linux_port *port);

#ifdef __cplusplus
}
#endif
#endif
