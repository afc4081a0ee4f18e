/*
 * spidev, by the kernel's Documentation/spi/spidev.rst. It uses 8-bit words, which every controller
 * supports.
 */
#include "port.h"

#include <errno.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>

#define DEFAULT_SPEED_HZ 1000000
#define MAX_SPEED_HZ 10000000

static int transfer(void *context, uint16_t frame, uint16_t *reply)
{
    const afe_linux_port *port = context;
    const uint8_t sent[] = {(uint8_t)(frame >> 8), (uint8_t)frame};
    uint8_t received[2] = {0};
    const struct spi_ioc_transfer message = {
        .tx_buf = (uintptr_t)sent, .rx_buf = reply ? (uintptr_t)received : 0, .len = sizeof sent};

    if (ioctl(port->device, SPI_IOC_MESSAGE(1), &message) != (int)sizeof sent)
        return -1;
    if (reply)
        *reply = (uint16_t)(received[0] << 8 | received[1]);
    return 0;
}

bool afe_linux_attach_spi(afe_linux_port *port)
{
    const uint8_t mode = SPI_MODE_0;
    const uint8_t word_bits = 8;
    const uint32_t speed_hz =
        port->settings[PORT_SPEED] > 0 ? (uint32_t)port->settings[PORT_SPEED] : DEFAULT_SPEED_HZ;

    port->bus.transfer = transfer;
    errno = ERANGE;
    return speed_hz <= MAX_SPEED_HZ && ioctl(port->device, SPI_IOC_WR_MODE, &mode) == 0 &&
           ioctl(port->device, SPI_IOC_WR_BITS_PER_WORD, &word_bits) == 0 &&
           ioctl(port->device, SPI_IOC_WR_MAX_SPEED_HZ, &speed_hz) == 0;
}
