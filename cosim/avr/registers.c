#include "avr/registers.h"

#include <sim_io.h>
#include <sim_regbit.h>
#include <string.h>

/* The opcodes' high bytes. The low three bits of each are the number of the bit. */
enum { CBI = 0x98, SBI = 0x9A };

void *avr_next_peripheral(const avr_t *avr, const void *previous, const char *kind)
{
    avr_io_t *io = previous ? ((const avr_io_t *)previous)->next : avr->io_port;

    while (io && strcmp(io->kind, kind) != 0)
        io = io->next;
    return io;
}

static void defer_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    register_file *file = context;
    const uint8_t *opcode = avr->flash + avr->pc;

    /* SBI and CBI touch one bit, where simavr writes the others back as it read them. */
    if (file->hooks[AVR_DATA_TO_IO(address)].is_strobe && (opcode[1] == SBI || opcode[1] == CBI))
        value &= (uint8_t)(1U << (opcode[0] & 7));
    file->written = address;
    file->value = value;
}

void avr_on_read(register_file *file, unsigned address, avr_io_read_t read, void *context)
{
    if (address == 0)
        return;
    file->avr->io[AVR_DATA_TO_IO(address)].r.c = read;
    file->avr->io[AVR_DATA_TO_IO(address)].r.param = context;
}

static void hook_write(register_file *file, unsigned address, struct register_hook hook)
{
    if (address == 0)
        return;
    file->hooks[AVR_DATA_TO_IO(address)] = hook;
    file->avr->io[AVR_DATA_TO_IO(address)].w.c = defer_write;
    file->avr->io[AVR_DATA_TO_IO(address)].w.param = file;
}

void avr_on_write(register_file *file, unsigned address, avr_io_write_t write, void *context)
{
    hook_write(file, address, (struct register_hook){write, context, false});
}

void avr_on_strobe(register_file *file, unsigned address, avr_io_write_t write, void *context)
{
    hook_write(file, address, (struct register_hook){write, context, true});
}

void avr_finish_write(register_file *file)
{
    if (file->written == 0)
        return;

    const struct register_hook *hook = &file->hooks[AVR_DATA_TO_IO(file->written)];
    hook->write(file->avr, file->written, file->value, hook->context);
    file->written = 0;
}

void avr_store(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    (void)context;
    avr->data[address] = value;
}

void avr_clear_flags(avr_t *avr, avr_io_addr_t address, uint8_t ones, void *context)
{
    (void)context;
    for (unsigned i = 0; i < avr->interrupts.vector_count; i++) {
        avr_int_vector_t *vector = avr->interrupts.vector[i];
        if (vector->raised.reg == address && avr_regbit_from_value(avr, vector->raised, ones))
            avr_clear_interrupt(avr, vector);
    }
}

/* A flag that is already set interrupts as soon as it is enabled. */
void avr_store_enables(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    avr_store(avr, address, value, context);
    for (unsigned i = 0; i < avr->interrupts.vector_count; i++) {
        avr_int_vector_t *vector = avr->interrupts.vector[i];
        if (vector->enable.reg == address && avr_regbit_get(avr, vector->raised))
            avr_raise_interrupt(avr, vector);
    }
}
