/*
 * Writes afekit.sv when afekit is built: a copy of common.sv, and then a module for each front end
 * and each sensor in the catalog. A module's digital ports come in the order of the model's pins.
 * Each is written twice, the second time as afekit_NAME, for a design that has a NAME of its own.
 *
 * usage: afekit-generate-verilog COMMON.sv OUT.sv
 */
#include "catalog/catalog.h"
#include "verilog/module.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

/* A single pin, or the whole data bus. */
typedef struct port {
    const char *name;
    int name_length; /* without a shared pin's second name, or a bus's bit number */
    unsigned first_pin;
    unsigned width;
    bool is_input;
    bool is_output;
} port;

typedef struct port_list {
    port items[AFE_SENSOR_PIN_BASE];
    size_t count;
} port_list;

static port_list list_ports(const afe_part_info *info)
{
    const afe_part *part = info->part;
    const afe_wiring *wiring = info->family ? &info->family->wiring : &(afe_wiring){0};
    const uint64_t bus = info->family ? afe_data_pins(part, wiring) : 0;
    const uint64_t only_outputs = part->sensor ? part->sensor->logic_outputs
                                               : bus | afe_part_pins(part, wiring->other_outputs);
    const uint64_t serial_data = afe_part_pins(part, wiring->lines[AFE_LINE_DATA]);
    const uint64_t replies =
        info->family && part->frontend->frame.read_flag ? afe_reply_pin(part, wiring) : 0;
    port_list ports = {.count = 0};

    for (unsigned pin = 0; pin < part->pin_count; pin += ports.items[ports.count - 1].width) {
        const bool is_bus = (bus & AFE_PIN(pin)) != 0;
        const uint64_t pins = is_bus ? bus : AFE_PIN(pin);

        ports.items[ports.count++] =
            (port){.name = part->pins[pin],
                   .name_length = (int)strcspn(part->pins[pin], is_bus ? "/0" : "/"),
                   .first_pin = pin,
                   .width = is_bus ? wiring->data_bits : 1,
                   .is_input = !(pins & only_outputs) || (pins & serial_data),
                   .is_output = (pins & (only_outputs | replies)) != 0};
    }
    return ports;
}

static void write_name(FILE *out, const afe_part *part)
{
    for (const char *c = part->name; *c; c++)
        fputc(isalnum((unsigned char)*c) ? *c : '_', out);
}

static void write_analog_ports(FILE *out, const afe_part_info *info, const char *direction,
                               const char **separator)
{
    for (size_t i = 0; i < AFE_ANALOG_PINS; i++) {
        if (!info->analog_pins[i])
            continue;
        fprintf(out, "%s\n    %s real %s", *separator, direction, info->analog_pins[i]);
        *separator = ",";
    }
}

static void write_header(FILE *out, const char *prefix, const afe_part_info *info,
                         const port_list *ports)
{
    const bool is_sensor = info->part->sensor != NULL;
    const char *separator = "";

    fprintf(out, "\n// %s\nmodule %s", info->part->summary, prefix);
    write_name(out, info->part);
    fprintf(out, " #(`AFEKIT_PARAMETERS%s) (",
            is_sensor ? ", parameter PICTURE = \"\", parameter int LINEAR = 0" : "");
    if (!is_sensor)
        write_analog_ports(out, info, "input", &separator);
    for (const port *p = ports->items; p < ports->items + ports->count; p++) {
        const char *direction = p->is_input ? "input" : "output";

        fprintf(out, "%s\n    %s wire ", separator,
                p->is_input && p->is_output ? "inout" : direction);
        if (p->width > 1)
            fprintf(out, "[%u:0] ", p->width - 1);
        fprintf(out, "%.*s", p->name_length, p->name);
        separator = ",";
    }
    if (is_sensor)
        write_analog_ports(out, info, "output", &separator);
    fputs("\n);\n    `AFEKIT_TIME\n", out);
}

/* The model gets the pins up to its last input, and above a sensor's `dark` and `white`. */
static void write_model(FILE *out, const afe_part_info *info, const port_list *ports)
{
    const bool is_sensor = info->part->sensor != NULL;
    size_t count = ports->count;

    while (!ports->items[count - 1].is_input)
        count--;
    const unsigned width = ports->items[count - 1].first_pin + ports->items[count - 1].width;

    if (is_sensor)
        fputs("    reg dark = 0, white = 0; // for a bench to set\n", out);
    fputs("    `AFEKIT_MODEL(", out);
    write_name(out, info->part);
    if (is_sensor)
        fprintf(out,
                ", %d), .PICTURE(PICTURE), .LINEAR(LINEAR)) model (\n"
                "        .pins({white, dark, %u'b0, ",
                AFE_WHITE_PIN + 1, AFE_DARK_PIN - width);
    else
        fprintf(out, ", %u)) model (\n        .pins({", width);
    while (count-- > 0)
        fprintf(out, "%.*s%s", ports->items[count].name_length, ports->items[count].name,
                count > 0 ? ", " : "}),\n       ");

    for (unsigned i = 0; i < AFE_ANALOG_PINS; i++) {
        const char *pin = info->analog_pins[i];

        fprintf(out, " .in%u(%s),", i, pin && !is_sensor ? pin : "0.0");
        if (pin && is_sensor)
            fprintf(out, " .out%u(%s),", i, pin);
    }
    fputs("\n        .serial_in(0), .level, .driven, .errors);\n", out);
}

static void write_module(FILE *out, const char *prefix, const afe_part_info *info)
{
    const port_list ports = list_ports(info);

    write_header(out, prefix, info, &ports);
    write_model(out, info, &ports);
    for (const port *p = ports.items; p < ports.items + ports.count; p++) {
        if (p->is_output && p->width > 1)
            fprintf(out, "    `AFEKIT_DRIVE_BUS(%.*s, %u, %u)\n", p->name_length, p->name, p->width,
                    p->first_pin);
        else if (p->is_output)
            fprintf(out, "    `AFEKIT_DRIVE(%.*s, %u)\n", p->name_length, p->name, p->first_pin);
    }
    fputs("endmodule\n", out);
}

int main(int argc, char **argv)
{
    FILE *common = argc == 3 ? fopen(argv[1], "r") : NULL;
    FILE *out = common ? fopen(argv[2], "w") : NULL;

    if (!out) {
        perror("afekit-generate-verilog COMMON.sv OUT.sv");
        return EXIT_FAILURE;
    }
    for (int c = fgetc(common); c != EOF; c = fgetc(common))
        fputc(c, out);
    AFE_FOR_EACH_PART (info, AFE_FRONT_ENDS | AFE_SENSORS) {
        write_module(out, "", info);
        write_module(out, "afekit_", info);
    }
    fputs("\n`ifdef VERILATOR\n`end_keywords\n`endif\n", out);

    const bool failed = ferror(common) || ferror(out);
    fclose(common);
    return fclose(out) != 0 || failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
