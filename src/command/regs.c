#include "tools/regs/regs.h"
#include "command/command.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define FIELD(member) AFE_REQUEST_FIELD(afe_regs_request, member)
#define HIGHEST_SIGNAL_V 100

/* Millivolts, unless the number brings a unit of its own. */
static bool parse_signal(const afe_command_option *option, const char *text, void *field,
                         afe_error *error)
{
    const size_t length = strlen(text);
    const bool is_bare =
        length > 0 && toupper((unsigned char)text[length - 1]) != 'V' && text[length - 1] != 'm';
    afe_optional *signal_v = field;

    if (!afe_take_optional_quantity(option, text, signal_v, error))
        return false;
    signal_v->value /= is_bare ? 1000 : 1;
    return fabs(signal_v->value) <= HIGHEST_SIGNAL_V ||
           afe_fail(error, "a signal of %s is beyond any chip", text);
}

/* What a word without "=" means depends on the chip, so the tool judges it. */
static bool parse_register(const afe_command_option *option, const char *text, void *field,
                           afe_error *error)
{
    afe_assignments *registers = field;

    if (strchr(text, '='))
        return afe_take_assignment(option, text, registers, error);
    if (registers->count == AFE_MAX_ASSIGNMENTS)
        return afe_fail(error, "more than %d assignments of one kind", AFE_MAX_ASSIGNMENTS);
    registers->items[registers->count++] = text;
    return true;
}

static bool parse_operand(const afe_command_option *option, const char *text, void *field,
                          afe_error *error)
{
    afe_regs_request *request = field;

    if (request->chip || strchr(text, '='))
        return parse_register(option, text, &request->config.registers, error);
    request->chip = text;
    return true;
}

static const afe_command_option options[] = {
    {"chip", "CHIP", NULL, afe_take_string, FIELD(chip)},
    {"set", "KEY=VALUE", "work the words out from a setting, and print them as C",
     afe_take_assignment, FIELD(config.settings)},
    {"reg", "ADDR=VALUE", NULL, parse_register, FIELD(config.registers)},
    {"signal-mv", "MV", "show the codes for a signal this far above black", parse_signal,
     FIELD(signal_v), .unit = "V"},
    {"param", "KEY=VALUE", "change a parameter of the model, such as a supply", afe_take_assignment,
     FIELD(config.params)},
    {"device", "SPEC",
     "program a real chip too, and read it back: /dev/spidev0.0,\n"
     "/dev/gpiochip0,load=17,clock=27,data=22 or /dev/i2c-1",
     afe_take_string, FIELD(device)},
    {"straps", "N", "an isl34341's I2CA[3:0]", afe_take_whole, FIELD(straps), .most = 15},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_regs(request, job, error);
}

const afe_command afe_regs_command = {
    .name = "regs",
    .summary = "explain register words, or work them out from settings",
    .usage = "afekit regs CHIP [ADDR=VALUE|FRAME]... [OPTION]...\n",
    .description =
        "Explains register words in volts, gains and modes. Registers that are not given keep\n"
        "their power-on values. ADDR is a number or a register's name. FRAME is a whole\n"
        "16-bit SPI write, such as 0x10A0. 'afekit chips CHIP' lists the settings and the\n"
        "parameters.\n",
    .examples =
        "example: afekit regs ad9826 0=0xD8 1=0xA0 --signal-mv 500\n"
        "example: afekit regs ht82v24 --set range=3V --set gain=2.5 --set red_offset=-20mV\n",
    .request_size = sizeof(afe_regs_request),
    .options = options,
    .operand = {.parse = parse_operand},
    .tool = run,
};
