/* The GPIO character device, version 2: Linux 5.10 and later. Each line is a request of its own. */
#include "port.h"

#include <linux/gpio.h>
#include <sys/ioctl.h>

/* Sets the level together with the direction, so that the line does not glitch. */
static struct gpio_v2_line_config config_for(afe_level level)
{
    if (level == AFE_RELEASED)
        return (struct gpio_v2_line_config){.flags = GPIO_V2_LINE_FLAG_INPUT};
    return (struct gpio_v2_line_config){
        .flags = GPIO_V2_LINE_FLAG_OUTPUT,
        .num_attrs = 1,
        .attrs = {{.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = level == AFE_HIGH},
                   .mask = 1}}};
}

static int set_line(void *context, afe_line line, afe_level level)
{
    afe_linux_port *port = context;
    const bool keeps_driving = port->is_output[line] && level != AFE_RELEASED;
    const struct gpio_v2_line_values values = {.bits = level == AFE_HIGH, .mask = 1};
    const struct gpio_v2_line_config config = config_for(level);

    const int failed = keeps_driving
                           ? ioctl(port->lines[line], GPIO_V2_LINE_SET_VALUES_IOCTL, &values)
                           : ioctl(port->lines[line], GPIO_V2_LINE_SET_CONFIG_IOCTL, &config);
    if (!failed)
        port->is_output[line] = level != AFE_RELEASED;
    return failed;
}

static int get_data(void *context, bool *high)
{
    struct gpio_v2_line_values values = {.mask = 1};
    const int failed = ioctl(((afe_linux_port *)context)->lines[AFE_LINE_DATA],
                             GPIO_V2_LINE_GET_VALUES_IOCTL, &values);

    *high = values.bits & 1;
    return failed;
}

/* The lines start as inputs: on a shared bus, the chip is driving them. */
bool afe_linux_attach_gpio(afe_linux_port *port)
{
    for (size_t line = 0; line <= AFE_LINE_ENABLE && port->settings[line] >= 0; line++) {
        struct gpio_v2_line_request request = {.offsets = {(uint32_t)port->settings[line]},
                                               .consumer = "afekit",
                                               .config = config_for(AFE_RELEASED),
                                               .num_lines = 1};
        if (ioctl(port->device, GPIO_V2_GET_LINE_IOCTL, &request) != 0)
            return false;
        port->lines[line] = request.fd;
    }
    port->bus.set_line = set_line;
    port->bus.get_data = get_data;
    return true;
}
