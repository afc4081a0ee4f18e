/* A model's registers, as text, JSON and HTML. */
#include "cli/cli.h"
#include "format/html.h"
#include "model/frontend.h"

const char *cli_channel_name(const afe_model *chip, unsigned channel)
{
    static const char *const colours[] = {"red", "green", "blue"};
    return chip->part->frontend->channel_count > 1 ? colours[channel] : "video";
}

static afe_phrases meaning_of(const afe_model *chip, unsigned slot)
{
    afe_phrases meaning = {""};
    chip->part->frontend->explain(chip, slot, &meaning);
    return meaning;
}

json_t *cli_registers_json(const afe_model *chip)
{
    const afe_frontend_class *frontend = chip->part->frontend;
    json_t *list = json_array();

    for (unsigned slot = 0; slot < frontend->register_count; slot++)
        list = cli_json_append(list, json_pack("{si ss si ss}", "address",
                                               frontend->registers[slot].address, "name",
                                               frontend->registers[slot].name, "value",
                                               (int)afe_frontend_register(chip, slot), "meaning",
                                               meaning_of(chip, slot).text));
    return list;
}

void cli_print_registers(FILE *stream, const afe_model *chip)
{
    const afe_frontend_class *frontend = chip->part->frontend;

    for (unsigned slot = 0; slot < frontend->register_count; slot++)
        fprintf(stream, "  %u  %-13s 0x%0*X  %s\n", frontend->registers[slot].address,
                frontend->registers[slot].name, (int)(frontend->register_bits + 3) / 4,
                afe_frontend_register(chip, slot), meaning_of(chip, slot).text);
}

void cli_html_registers(FILE *page, const afe_model *chip)
{
    char text[256];

    afe_html_heading(page, "Registers");
    for (unsigned slot = 0; slot < chip->part->frontend->register_count; slot++) {
        snprintf(text, sizeof text, "0x%03X: %s", afe_frontend_register(chip, slot),
                 meaning_of(chip, slot).text);
        afe_html_fact(page, chip->part->frontend->registers[slot].name, text);
    }
}
