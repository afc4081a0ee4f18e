#include "avr/avr.h"

#include <ctype.h>
#include <string.h>

void *avr_find_peripheral(const avr_t *avr, const char *kind)
{
    avr_io_t *io = avr->io_port;

    while (io && strcmp(io->kind, kind) != 0)
        io = io->next;
    return io;
}

uint64_t avr_ports_find(port_set *ports, const char *name)
{
    if (strlen(name) != 3 || toupper((unsigned char)name[0]) != 'P' || name[2] < '0' ||
        name[2] > '7')
        return 0;

    for (avr_io_t *io = ports->avr->io_port; io; io = io->next) {
        avr_ioport_t *port = (avr_ioport_t *)io;
        size_t slot = 0;
        if (strcmp(io->kind, "port") != 0 || port->name != toupper((unsigned char)name[1]))
            continue;
        while (slot < ports->count && ports->slots[slot] != port)
            slot++;
        if (slot == PORT_SLOTS)
            return 0;
        ports->slots[slot] = port;
        ports->count += slot == ports->count;
        return AFE_PIN(8 * slot + (size_t)(name[2] - '0'));
    }
    return 0;
}

afe_pins avr_ports_read(const port_set *ports)
{
    uint8_t *data = ports->avr->data;
    afe_pins pins = {0};

    for (size_t slot = 0; slot < ports->count; slot++) {
        const avr_ioport_t *port = ports->slots[slot];
        const unsigned fed = (uint8_t)(ports->fed >> 8 * slot);

        pins.level |= (uint64_t)data[port->r_port] << 8 * slot;
        pins.driven |= (uint64_t)data[port->r_ddr] << 8 * slot;
        /* simavr lets a pull-up win over whatever drives the pin. */
        data[port->r_pin] =
            (uint8_t)((data[port->r_pin] & ~fed) | (ports->inputs >> 8 * slot & fed));
    }
    return pins;
}

/* A change also goes through simavr, for the pin's interrupts. */
void avr_ports_feed(port_set *ports, uint64_t pins, uint64_t levels)
{
    for (uint64_t changed = pins & ((levels ^ ports->inputs) | ~ports->fed); changed;
         changed &= changed - 1) {
        const int pin = __builtin_ctzll(changed);
        avr_raise_irq(ports->slots[pin / 8]->io.irq + pin % 8, levels >> pin & 1);
    }
    ports->fed = pins;
    ports->inputs = levels;
}
