/*
 * Takes the kernel's place for spidev, GPIO and i2c-dev, with a model on the wires. It keeps to the
 * checks in the kernel's documentation and headers. Sleeps pass in the model's time.
 *
 * SHIM_CHIP names the chip. SHIM_FAULT is the number of the call that fails. At exit, the file
 * "model" gets the registers and the findings.
 */
#include "catalog/catalog.h"
#include "model/isl34341/isl34341.h"
#include "sim/link/link.h"

#include <afekit/host_bench.h>
#include <errno.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

int ioctl(int descriptor, unsigned long request, ...);

enum { LINES = 28, DESCRIPTORS = 256, CALL_NS = 20 };

static struct {
    afe_host_bench *bench;
    const afe_part_info *chip;
    afe_link *link;
    long calls;

    uint8_t spi_mode;
    unsigned offsets[DESCRIPTORS];
    bool is_requested[LINES], is_output[LINES];
} kernel = {.spi_mode = SPI_MODE_3};

static int fail(int cause)
{
    errno = cause;
    return -1;
}

static uint32_t blank(void *context)
{
    (void)context;
    return 0;
}

static void ignore(void *context, uint32_t sample)
{
    (void)context;
    (void)sample;
}

/* The wiring of the documented example. */
static uint64_t pin_at(unsigned offset)
{
    static const unsigned offsets[] = {8, 11, 10, 25};

    for (size_t line = 0; line < AFE_COUNT(offsets); line++) {
        if (offsets[line] == offset)
            return afe_part_pins(kernel.chip->part, kernel.chip->family->wiring.lines[line]);
    }
    return 0;
}

static void write_model(void)
{
    const afe_model *model =
        kernel.link ? kernel.link->deserializer.chip : afe_host_bench_model(kernel.bench);
    FILE *file = fopen("model", "w");

    for (unsigned address = 0;
         file && kernel.chip && address < model->part->frontend->register_count; address++)
        fprintf(file, "%X ", afe_frontend_register(model, address));
    if (file && kernel.link)
        fprintf(file, "%X ", afe_isl34341_serio_settings(model).txcn);
    for (size_t i = 0; file && i < model->findings.count; i++)
        fprintf(file, "%s ", model->findings.items[i].rule);
    if (file)
        fclose(file);
}

static void power_up(void)
{
    const char *name = getenv("SHIM_CHIP");
    afe_error error;

    kernel.chip = afe_catalog_find(AFE_FRONT_ENDS, name ? name : "", &error);
    if (kernel.chip) {
        kernel.bench = afe_host_bench_create(kernel.chip->part, &(afe_model_setup){.ideal = true});
    } else {
        kernel.link = afe_link_open(&(afe_link_setup){.cable = afe_cable_types,
                                                      .pclk_hz = 6e6,
                                                      .hardware_i2c = true,
                                                      .video = {blank, ignore, .context = NULL}},
                                    &error);
        (void)afe_isl34341_power_up(&kernel.link->deserializer.driver);
    }
    (void)atexit(write_model);
}

static uint8_t *buffer_at(uint64_t address)
{
    uint8_t *buffer = NULL;

    memcpy(&buffer, &(uintptr_t){(uintptr_t)address}, sizeof buffer);
    return buffer;
}

/* A null buffer sends zeros, or drops what comes. The result is the count of bytes. */
static int spi_message(const struct spi_ioc_transfer *transfer)
{
    if (kernel.spi_mode != SPI_MODE_0 || transfer->pad != 0)
        return fail(EINVAL);
    afe_host_bench_set(kernel.bench, pin_at(8), AFE_LOW);
    for (uint32_t i = 0; i < transfer->len; i++) {
        const uint8_t byte =
            afe_host_bench_spi(kernel.bench, transfer->tx_buf ? buffer_at(transfer->tx_buf)[i] : 0);
        if (transfer->rx_buf)
            buffer_at(transfer->rx_buf)[i] = getenv("SHIM_NO_MISO") ? 0 : byte;
    }
    afe_host_bench_set(kernel.bench, pin_at(8), AFE_HIGH);
    afe_host_bench_wait_ns(kernel.bench, 100);
    return (int)transfer->len;
}

/* An output with no value given is low. */
static int configure_line(unsigned offset, const struct gpio_v2_line_config *config)
{
    static const uint32_t zeros[AFE_COUNT(config->padding)];
    const bool is_output = (config->flags & GPIO_V2_LINE_FLAG_OUTPUT) != 0;
    bool high = false;

    if ((is_output && (config->flags & GPIO_V2_LINE_FLAG_INPUT)) ||
        memcmp(config->padding, zeros, sizeof zeros) != 0)
        return fail(EINVAL);
    for (uint32_t i = 0; i < config->num_attrs; i++)
        high |= config->attrs[i].attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES &&
                (config->attrs[i].mask & config->attrs[i].attr.values & 1);
    kernel.is_output[offset] = is_output;
    afe_host_bench_set(kernel.bench, pin_at(offset), is_output ? (afe_level)high : AFE_RELEASED);
    return 0;
}

static int request_line(int chip, struct gpio_v2_line_request *request)
{
    const unsigned offset = request->offsets[0];

    if (request->num_lines != 1 || offset >= LINES)
        return fail(EINVAL);
    if (kernel.is_requested[offset])
        return fail(EBUSY);
    kernel.is_requested[offset] = true;
    request->fd = dup(chip);
    kernel.offsets[request->fd % DESCRIPTORS] = offset;
    return configure_line(offset, &request->config);
}

static int move_line(unsigned offset, unsigned long request, struct gpio_v2_line_values *values)
{
    if (values->mask == 0)
        return fail(EINVAL);
    if (request == GPIO_V2_LINE_GET_VALUES_IOCTL)
        values->bits = afe_host_bench_get(kernel.bench, pin_at(offset));
    else if (kernel.is_output[offset])
        afe_host_bench_set(kernel.bench, pin_at(offset), (afe_level)(values->bits & 1));
    else
        return fail(EPERM);
    return 0;
}

/* The result is the count of messages. */
static int i2c_messages(const struct i2c_rdwr_ioctl_data *all)
{
    afe_i2c_message message = {.address = (uint8_t)all->msgs[0].addr};

    for (const struct i2c_msg *part = all->msgs; part < all->msgs + all->nmsgs; part++) {
        if (part->flags & I2C_M_RD) {
            message.read = part->buf;
            message.read_count = part->len;
        } else {
            message.write = part->buf;
            message.write_count = part->len;
        }
    }
    return afe_i2c_transfer(&kernel.link->deserializer.bus, &message) == AFE_OK ? (int)all->nmsgs
                                                                                : fail(ENXIO);
}

static int dispatch(int descriptor, unsigned long request, void *argument)
{
    const unsigned offset = kernel.offsets[descriptor % DESCRIPTORS];

    switch (request) {
    case SPI_IOC_WR_MODE:
        kernel.spi_mode = *(uint8_t *)argument;
        return 0;
    case SPI_IOC_WR_BITS_PER_WORD:
        return *(uint8_t *)argument == 8 ? 0 : fail(EINVAL); /* as on a Raspberry Pi */
    case SPI_IOC_WR_MAX_SPEED_HZ:
        return *(uint32_t *)argument > 0 ? 0 : fail(EINVAL);
    case SPI_IOC_MESSAGE(1):
        return spi_message(argument);
    case GPIO_V2_GET_LINE_IOCTL:
        return request_line(descriptor, argument);
    case GPIO_V2_LINE_SET_CONFIG_IOCTL:
        return configure_line(offset, argument);
    case GPIO_V2_LINE_GET_VALUES_IOCTL:
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        return move_line(offset, request, argument);
    case I2C_FUNCS:
        *(unsigned long *)argument = I2C_FUNC_I2C;
        return 0;
    case I2C_RDWR:
        return i2c_messages(argument);
    default:
        return fail(ENOTTY);
    }
}

int ioctl(int descriptor, unsigned long request, ...)
{
    const char *fault = getenv("SHIM_FAULT");
    va_list arguments;

    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (kernel.calls++ == 0)
        power_up();
    if (kernel.bench)
        afe_host_bench_wait_ns(kernel.bench, CALL_NS);
    return fault && strtol(fault, NULL, 10) == kernel.calls
               ? fail(EIO)
               : dispatch(descriptor, request, argument);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved */
int nanosleep(const struct timespec *duration, struct timespec *left)
{
    (void)left;
    if (kernel.bench)
        afe_host_bench_wait_ns(kernel.bench, (uint32_t)duration->tv_nsec);
    return 0;
}
