#include "avr/ports.h"

#include <ctype.h>
#include <string.h>

static void toggle_port(avr_t *avr, avr_io_addr_t address, uint8_t ones, void *context)
{
    (void)address;
    avr->data[((const avr_ioport_t *)context)->r_port] ^= ones;
}

static uint64_t use_pin(port_set *ports, avr_ioport_t *port, unsigned bit)
{
    size_t slot = 0;

    while (slot < ports->count && ports->slots[slot] != port)
        slot++;
    if (!port || slot == PORT_SLOTS)
        return 0;
    if (slot == ports->count) {
        ports->slots[ports->count++] = port;
        avr_on_write(ports->registers, port->r_port, avr_store, NULL);
        avr_on_write(ports->registers, port->r_ddr, avr_store, NULL);
        avr_on_strobe(ports->registers, port->r_pin, toggle_port, port);
        avr_on_read(ports->registers, port->r_pin, NULL, NULL); /* the pins' signals set it */
    }
    return AFE_PIN(8 * slot + bit);
}

uint64_t avr_ports_find(port_set *ports, const char *name)
{
    if (strlen(name) != 3 || toupper((unsigned char)name[0]) != 'P' || name[2] < '0' ||
        name[2] > '7')
        return 0;

    avr_ioport_t *port = avr_next_peripheral(ports->avr, NULL, "port");
    while (port && port->name != toupper((unsigned char)name[1]))
        port = avr_next_peripheral(ports->avr, port, "port");
    return use_pin(ports, port, (unsigned)(name[2] - '0'));
}

uint64_t avr_ports_find_bit(port_set *ports, avr_regbit_t port_bit)
{
    avr_ioport_t *port = avr_next_peripheral(ports->avr, NULL, "port");

    while (port && port->r_port != port_bit.reg)
        port = avr_next_peripheral(ports->avr, port, "port");
    return use_pin(ports, port, port_bit.bit);
}

afe_pins avr_ports_read(const port_set *ports)
{
    const uint8_t *data = ports->avr->data;
    afe_pins pins = {0};

    for (size_t slot = 0; slot < ports->count; slot++) {
        pins.level |= (uint64_t)data[ports->slots[slot]->r_port] << 8 * slot;
        pins.driven |= (uint64_t)data[ports->slots[slot]->r_ddr] << 8 * slot;
    }
    return pins;
}

avr_irq_t *avr_ports_signal(const port_set *ports, uint64_t pin)
{
    const int index = __builtin_ctzll(pin);

    return ports->slots[index / 8]->io.irq + index % 8;
}

void avr_ports_sense(port_set *ports, afe_pins from_avr)
{
    /* From the weakest source to the strongest. A floating pin keeps its level. */
    uint64_t levels = ports->levels | from_avr.level;
    levels = avr_overdrive(levels, ports->from_inputs);
    levels = avr_overdrive(levels, ports->from_parts);
    levels = avr_overdrive(levels, from_avr);

    for (uint64_t changed = levels ^ ports->levels; changed; changed &= changed - 1) {
        const uint64_t pin = changed & -changed;
        avr_raise_irq(avr_ports_signal(ports, pin), (levels & pin) != 0);
    }
    ports->levels = levels;
}
