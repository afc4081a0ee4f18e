/* i2c-dev, by the kernel's Documentation/i2c/dev-interface.rst and fault-codes.rst. */
#include "port.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/ioctl.h>

enum { MAX_MESSAGE_BYTES = 8192 }; /* the kernel's limit for a message */

static afe_status status_of(int cause)
{
    /* ENXIO is for the address; many adapters give EREMOTEIO for any byte. */
    if (cause == ENXIO || cause == EREMOTEIO)
        return AFE_ERROR_NACK;
    if (cause == ETIMEDOUT)
        return AFE_ERROR_TIMEOUT;
    return cause == EBUSY ? AFE_ERROR_STUCK : AFE_ERROR_BUS;
}

static afe_status transfer(void *context, const afe_i2c_message *message)
{
    uint8_t written[MAX_MESSAGE_BYTES]; /* a copy, since i2c_msg's buffer is not const */
    struct i2c_msg parts[2];
    struct i2c_rdwr_ioctl_data all = {.msgs = parts};

    if (message->write_count > MAX_MESSAGE_BYTES || message->read_count > MAX_MESSAGE_BYTES)
        return AFE_ERROR_RANGE;
    if (message->write_count > 0)
        memcpy(written, message->write, message->write_count);
    if (message->write_count > 0 || message->read_count == 0)
        parts[all.nmsgs++] = (struct i2c_msg){
            .addr = message->address, .len = (uint16_t)message->write_count, .buf = written};
    if (message->read_count > 0)
        parts[all.nmsgs++] = (struct i2c_msg){.addr = message->address,
                                              .flags = I2C_M_RD,
                                              .len = (uint16_t)message->read_count,
                                              .buf = message->read};
    return ioctl(((afe_linux_port *)context)->device, I2C_RDWR, &all) < 0 ? status_of(errno)
                                                                          : AFE_OK;
}

bool afe_linux_attach_i2c(afe_linux_port *port)
{
    unsigned long functions = 0;

    port->i2c.transfer = transfer;
    if (ioctl(port->device, I2C_FUNCS, &functions) != 0)
        return false;
    errno = EOPNOTSUPP; /* for an adapter that supports only SMBus */
    return (functions & I2C_FUNC_I2C) != 0;
}
