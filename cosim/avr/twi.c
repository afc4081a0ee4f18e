/* The TWI peripheral as the only master, by the ATmega328P's datasheet. No slave here stretches the
 * clock. */
#include "avr/peripherals.h"

enum { TWINT = 1 << 7, TWEA = 1 << 6, TWSTA = 1 << 5, TWSTO = 1 << 4, TWEN = 1 << 2, TWPS = 3 };

/* The next code up, by 8, is the same with a NACK. */
enum {
    START = 0x08,
    RESTART = 0x10,
    WRITE_ADDRESSED = 0x18,
    WROTE = 0x28,
    READ_ADDRESSED = 0x40,
    RECEIVED = 0x50,
    IDLE = 0xF8
};

/* A step for each quarter of a clock: SCL low or High, SDA low or High, the next bit, a sample. */
static const char start_program[] = "DC.d.c";
static const char bit_program[] = "bCsc";
static const char stop_program[] = "dC.D.";

static uint8_t *control_of(const twi_master *twi)
{
    return &twi->ports->avr->data[twi->registers->r_twcr];
}

static unsigned quarter_period(const twi_master *twi)
{
    const uint8_t *data = twi->ports->avr->data;
    return (16 + (2U * data[twi->registers->r_twbr] << 2 * (data[twi->registers->r_twsr] & TWPS)) +
            3) /
           4;
}

static uint8_t status_after_byte(const twi_master *twi)
{
    const unsigned nack = (twi->received & 1U) ? 8 : 0;

    if (twi->status == START || twi->status == RESTART)
        return (uint8_t)(((twi->sent & 2U) ? READ_ADDRESSED : WRITE_ADDRESSED) + nack);
    return (uint8_t)((twi->status >= READ_ADDRESSED ? RECEIVED : WROTE) + nack);
}

static void finish(twi_master *twi, avr_t *avr)
{
    uint8_t *status = &avr->data[twi->registers->r_twsr];

    if (twi->program == bit_program) {
        twi->status = status_after_byte(twi);
        avr->data[twi->registers->r_twdr] = (uint8_t)(twi->received >> 1);
    } else if (twi->program == start_program) {
        twi->status = twi->status == IDLE ? START : RESTART;
    } else {
        twi->status = IDLE;
        *control_of(twi) &= (uint8_t)~TWSTO;
    }
    *status = (uint8_t)((*status & TWPS) | twi->status);
    if (twi->program != stop_program)
        avr_raise_interrupt(avr, &twi->registers->twi);
    twi->program = twi->next =
        twi->program == stop_program && (*control_of(twi) & TWSTA) ? start_program : NULL;
}

static avr_cycle_count_t take_step(avr_t *avr, avr_cycle_count_t when, void *context)
{
    twi_master *twi = context;
    const char step = *twi->next++;

    if (step == 'c' || step == 'C')
        twi->pulled = (twi->pulled & ~twi->scl) | (step == 'c' ? twi->scl : 0);
    if (step == 'd' || step == 'D' || step == 'b')
        twi->pulled =
            (twi->pulled & ~twi->sda) |
            (step == 'd' || (step == 'b' && !(twi->sent >> --twi->bits_left & 1U)) ? twi->sda : 0);
    if (step == 's')
        twi->received =
            twi->received << 1 | (!(twi->pulled & twi->sda) &&
                                  (avr_overdrive(UINT64_MAX, twi->ports->from_parts) & twi->sda));

    if (!*twi->next && twi->bits_left > 0)
        twi->next = twi->program;
    else if (!*twi->next)
        finish(twi, avr);
    return twi->program ? when + quarter_period(twi) : 0;
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t word, void *context)
{
    twi_master *twi = context;

    avr->data[address] =
        (uint8_t)((word & ~TWINT) | ((word & TWINT) ? 0 : avr->data[address] & TWINT));
    if (!(word & TWEN)) {
        avr_cycle_timer_cancel(avr, take_step, twi);
        *twi = (twi_master){twi->ports, twi->registers, twi->scl, twi->sda, .status = IDLE};
    }
    if (!(word & TWEN) || !(word & TWINT) || twi->program ||
        (twi->status == IDLE && !(word & (TWSTA | TWSTO))))
        return;

    avr_clear_interrupt(avr, &twi->registers->twi);
    twi->program = (word & TWSTO) ? stop_program : start_program;
    if (!(word & (TWSTA | TWSTO))) {
        twi->program = bit_program;
        twi->bits_left = 9;
        twi->sent = twi->status >= READ_ADDRESSED
                        ? 0x1FEU | !(word & TWEA)
                        : (unsigned)avr->data[twi->registers->r_twdr] << 1 | 1U;
    }
    twi->next = twi->program;
    avr_cycle_timer_register(avr, quarter_period(twi), take_step, twi);
}

void avr_twi_attach(twi_master *twi, port_set *ports, const char *const pins[2])
{
    *twi = (twi_master){ports, avr_next_peripheral(ports->avr, NULL, "twi"),
                        avr_ports_find(ports, pins[0]), avr_ports_find(ports, pins[1]),
                        .status = IDLE};
    if (twi->registers)
        avr_on_write(ports->registers, twi->registers->r_twcr, write_control, twi);
}

void avr_twi_drive(const twi_master *twi, afe_pins *pins)
{
    if (!twi->registers || !(*control_of(twi) & TWEN))
        return;
    pins->level &= ~(twi->scl | twi->sda);
    pins->driven = (pins->driven & ~(twi->scl | twi->sda)) | twi->pulled;
}
