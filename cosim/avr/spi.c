/* The SPI peripheral as a master, by the ATmega328P's datasheet. */
#include "avr/peripherals.h"

enum {
    SPE = 1 << 6,
    DORD = 1 << 5,
    MSTR = 1 << 4,
    CPOL = 1 << 3,
    CPHA = 1 << 2,
    SPR = 3,
    SPI2X = 1
};

static unsigned control_of(const spi_master *spi)
{
    return spi->ports->avr->data[spi->registers->r_spcr];
}

static bool is_on(const spi_master *spi)
{
    return spi->registers && (control_of(spi) & (SPE | MSTR)) == (SPE | MSTR);
}

static unsigned half_period(const spi_master *spi)
{
    static const unsigned cycles[] = {2, 8, 32, 64};
    return cycles[control_of(spi) & SPR] >> (spi->ports->avr->data[spi->registers->r_spsr] & SPI2X);
}

static unsigned mask_of(const spi_master *spi, unsigned bit)
{
    return (control_of(spi) & DORD) ? 1U << bit : 0x80U >> bit;
}

static avr_cycle_count_t take_edge(avr_t *avr, avr_cycle_count_t when, void *context)
{
    spi_master *spi = context;
    const unsigned edge = 16 - spi->edges_left--;
    const bool samples = edge % 2 == ((control_of(spi) & CPHA) != 0);

    if (samples && (spi->ports->levels & spi->miso))
        spi->received |= (uint8_t)mask_of(spi, edge / 2);
    if (!samples && edge < 15)
        spi->data = (spi->sent & mask_of(spi, (edge + 1) / 2)) != 0;
    if (spi->edges_left > 0)
        return when + half_period(spi);

    spi->registers->input_data_register = spi->received;
    avr_raise_interrupt(avr, &spi->registers->spi);
    return 0;
}

static void write_data(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *context)
{
    spi_master *spi = context;

    avr->data[address] = byte;
    avr_regbit_clear(avr, spi->registers->spi.raised);
    if (!is_on(spi) || spi->edges_left > 0)
        return;
    spi->sent = byte;
    spi->received = 0;
    spi->edges_left = 16;
    if (!(control_of(spi) & CPHA))
        spi->data = (byte & mask_of(spi, 0)) != 0;
    avr_cycle_timer_register(avr, half_period(spi), take_edge, spi);
}

void avr_spi_attach(spi_master *spi, port_set *ports, const char *const pins[3])
{
    *spi = (spi_master){.ports = ports,
                        .registers = avr_next_peripheral(ports->avr, NULL, "spi"),
                        .sck = avr_ports_find(ports, pins[0]),
                        .mosi = avr_ports_find(ports, pins[1]),
                        .miso = avr_ports_find(ports, pins[2])};
    if (!spi->registers)
        return;
    avr_on_write(ports->registers, spi->registers->r_spdr, write_data, spi);
    avr_on_write(ports->registers, spi->registers->r_spcr, avr_store, NULL);
}

void avr_spi_drive(const spi_master *spi, afe_pins *pins)
{
    if (!is_on(spi))
        return;
    const bool clock = spi->edges_left % 2 != ((control_of(spi) & CPOL) != 0);

    pins->level = (pins->level & ~(spi->sck | spi->mosi)) | (clock ? spi->sck : 0) |
                  (spi->data ? spi->mosi : 0);
    pins->driven &= ~spi->miso;
}
