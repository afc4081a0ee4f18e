/* Sets simavr up: the firmware, the peripherals and the board around them. */
#include "avr/cpu.h"
#include "base/names.h"
#include "format/input.h"

#include <elf.h>
#include <sim_elf.h>
#include <stdlib.h>

/* The flags of the pins' interrupts, which simavr does not let firmware clear. */
enum { PCIFR = 0x3B, EIFR = 0x3C };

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

static double read_channel(void *context, unsigned channel, double reference_v)
{
    runner_cpu *cpu = context;
    const afe_optional *sensor_channel = &cpu->board.given->adc_channel;

    if (sensor_channel->is_given && channel == (unsigned)sensor_channel->value)
        return avr_breadboard_sample(&cpu->board, avr_cpu_time_ps(cpu), reference_v);
    return cpu->inputs.channel_v[channel];
}

static bool attach_peripherals(runner_cpu *cpu, const struct mcu *mcu,
                               const runner_arguments *given, afe_error *error)
{
    cpu->registers.avr = cpu->avr;
    cpu->ports = (port_set){.avr = cpu->avr, .registers = &cpu->registers};
    cpu->adc = (adc_unit){.input = read_channel,
                          .context = cpu,
                          .aref_v = given->aref_v.is_given ? given->aref_v.value : AVR_SUPPLY_V};
    avr_adc_attach(&cpu->adc, &cpu->registers);
    avr_spi_attach(&cpu->spi, &cpu->ports, mcu->pins);
    avr_twi_attach(&cpu->twi, &cpu->ports, mcu->pins + 3);
    avr_serial_attach(&cpu->serial, cpu->avr);
    avr_on_strobe(&cpu->registers, PCIFR, avr_clear_flags, NULL);
    avr_on_strobe(&cpu->registers, EIFR, avr_clear_flags, NULL);
    if (!avr_breadboard_open(&cpu->board, given, &cpu->ports, error) ||
        !avr_inputs_attach(&cpu->inputs, given, &cpu->ports, error))
        return false;
    /* Last, since an ATmega2560 has more ports than there are slots, and the wires need theirs. */
    avr_timers_attach(&cpu->timers, &cpu->ports);
    return true;
}

bool avr_cpu_open(runner_cpu *cpu, const runner_arguments *given, afe_error *error)
{
    const struct mcu *mcu = find_mcu(given->mcu, error);
    elf_firmware_t firmware = {0};
    if (!mcu)
        return false;

    avr_global_logger_set(stay_quiet);
    cpu->avr = avr_make_mcu_by_name(mcu->name);
    if (!cpu->avr || avr_init(cpu->avr) != 0)
        return afe_fail(error, "this simavr has no %s", mcu->name);
    if (!read_firmware(given->firmware, cpu->avr, &firmware, error)) {
        afe_error_prefix(error, given->firmware);
        return false;
    }
    firmware.frequency = (uint32_t)given->clock_hz;
    firmware.vcc = firmware.avcc = firmware.aref = (uint32_t)(AVR_SUPPLY_V * 1000);
    firmware.tracecount = 0; /* or simavr would write a file of the firmware's choosing */
    avr_load_firmware(cpu->avr, &firmware);
    return attach_peripherals(cpu, mcu, given, error);
}

void avr_cpu_close(runner_cpu *cpu)
{
    avr_breadboard_close(&cpu->board);
    if (cpu->avr)
        avr_terminate(cpu->avr);
    free(cpu->avr);
}
