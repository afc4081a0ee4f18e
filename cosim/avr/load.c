/* Sets simavr up: the firmware, the peripherals' pins, the UARTs and the ADC. */
#include "avr/cpu.h"
#include "base/names.h"
#include "format/input.h"

#include <avr_adc.h>
#include <avr_uart.h>
#include <elf.h>
#include <sim_elf.h>
#include <stdlib.h>

#define SUPPLY_MV 5000

/* SCK, MOSI, MISO, SCL and SDA. */
static const struct mcu {
    const char *name;
    const char *pins[5];
} mcus[] = {
    {"atmega328p", {"PB5", "PB3", "PB4", "PC5", "PC4"}},
    {"atmega168", {"PB5", "PB3", "PB4", "PC5", "PC4"}},
    {"atmega2560", {"PB1", "PB2", "PB3", "PD0", "PD1"}},
    {"atmega32u4", {"PB1", "PB2", "PB3", "PD0", "PD1"}},
    {"atmega644p", {"PB7", "PB5", "PB6", "PC0", "PC1"}},
    {"atmega1284p", {"PB7", "PB5", "PB6", "PC0", "PC1"}},
};

static const struct mcu *find_mcu(const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (size_t i = 0; i < AFE_COUNT(mcus); i++)
        afe_names_add(&names, mcus[i].name);
    return !name || afe_names_find(&names, "mcu", name, &index, error) ? &mcus[index] : NULL;
}

/* simavr takes any file on trust, and stops the program if it is too large. */
static bool read_firmware(const char *path, const avr_t *avr, elf_firmware_t *firmware,
                          afe_error *error)
{
    afe_input input;
    const bool is_avr =
        afe_input_open(&input, path, error) &&
        ((afe_input_starts_with(&input, ELFMAG) &&
          input.head[offsetof(Elf32_Ehdr, e_machine)] == EM_AVR) ||
         afe_fail(error, "it is no ELF file for an AVR; give the .elf, not the .hex"));

    afe_input_close(&input);
    if (!is_avr)
        return false;
    if (elf_read_firmware(path, firmware) != 0 || firmware->flashsize == 0)
        return afe_fail(error, "it is damaged, or has no code");
    return firmware->flashbase + firmware->flashsize <= avr->flashend + 1 ||
           afe_fail(error, "it does not fit this AVR's flash; give " AFE_ARG("mcu"));
}

static void stay_quiet(avr_t *avr, const int level, const char *format, va_list arguments)
{
    (void)avr;
    (void)level;
    (void)format;
    (void)arguments;
}

static void print_byte(avr_irq_t *irq, uint32_t byte, void *context)
{
    (void)irq;
    (void)context;
    putchar((int)byte);
}

static void attach_uarts(avr_t *avr)
{
    for (int name = '0'; name <= '3'; name++) {
        avr_irq_t *output =
            avr_io_getirq(avr, (uint32_t)AVR_IOCTL_UART_GETIRQ(name), UART_IRQ_OUTPUT);
        uint32_t flags = 0; /* no echo of its own, and no sleeping in real time */

        avr_ioctl(avr, (uint32_t)AVR_IOCTL_UART_SET_FLAGS(name), &flags);
        if (output)
            avr_irq_register_notify(output, print_byte, NULL);
    }
}

/* As a conversion starts. */
static void sample_sensor(avr_irq_t *irq, uint32_t selection, void *context)
{
    const runner_cpu *cpu = context;
    const breadboard *board = cpu->board;
    const float volts = afe_feed_voltage(
        &board->adc_feed, afe_sensor_level(board->parts.sensor, 0, avr_cpu_time_ps(cpu)));

    (void)selection;
    avr_raise_irq(irq - ADC_IRQ_OUT_TRIGGER + ADC_IRQ_ADC0 + (int)board->given->adc_channel.value,
                  (uint32_t)lroundf(fmaxf(0, fminf(SUPPLY_MV, volts * 1000))));
}

bool avr_cpu_open(runner_cpu *cpu, const runner_arguments *given, breadboard *board,
                  afe_error *error)
{
    const struct mcu *mcu = find_mcu(given->mcu, error);
    elf_firmware_t firmware = {0};
    if (!mcu)
        return false;

    avr_global_logger_set(stay_quiet);
    *cpu = (runner_cpu){.avr = avr_make_mcu_by_name(mcu->name), .board = board};
    if (!cpu->avr || avr_init(cpu->avr) != 0)
        return afe_fail(error, "this simavr has no %s", mcu->name);
    if (!read_firmware(given->firmware, cpu->avr, &firmware, error)) {
        afe_error_prefix(error, given->firmware);
        return false;
    }
    firmware.frequency = (uint32_t)given->clock_hz;
    firmware.vcc = firmware.avcc = firmware.aref = SUPPLY_MV;
    firmware.tracecount = 0; /* or simavr would write a file of the firmware's choosing */
    avr_load_firmware(cpu->avr, &firmware);

    cpu->ports.avr = cpu->avr;
    avr_spi_attach(&cpu->spi, &cpu->ports, mcu->pins);
    avr_twi_attach(&cpu->twi, &cpu->ports, mcu->pins + 3);
    attach_uarts(cpu->avr);
    if (given->adc_channel.is_given)
        avr_irq_register_notify(avr_io_getirq(cpu->avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER),
                                sample_sensor, cpu);
    return true;
}

void avr_cpu_close(runner_cpu *cpu)
{
    if (cpu->avr)
        avr_terminate(cpu->avr);
    free(cpu->avr);
}
