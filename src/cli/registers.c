/* A model's registers, as text, JSON and HTML. */
#include "cli/cli.h"
#include "format/html.h"
#include "model/frontend.h"

const char *cli_channel_name(const afe_model *chip, unsigned channel)
{
    static const char *const colours[] = {"red", "green", "blue"};
    return chip->part->frontend->channel_count > 1 ? colours[channel] : "video";
}

static afe_phrases meaning_of(const afe_model *chip, unsigned address)
{
    afe_phrases meaning = {""};
    chip->part->frontend->explain(chip, address, &meaning);
    return meaning;
}

json_t *cli_registers_json(const afe_model *chip)
{
    const afe_frontend_class *frontend = chip->part->frontend;
    json_t *list = json_array();

    for (unsigned address = 0; address < frontend->register_count; address++)
        list = cli_json_append(list, json_pack("{si ss si ss}", "address", (int)address, "name",
                                               frontend->register_names[address], "value",
                                               (int)afe_frontend_register(chip, address), "meaning",
                                               meaning_of(chip, address).text));
    return list;
}

void cli_print_registers(FILE *stream, const afe_model *chip)
{
    const afe_frontend_class *frontend = chip->part->frontend;

    for (unsigned address = 0; address < frontend->register_count; address++)
        fprintf(stream, "  %u  %-13s 0x%0*X  %s\n", address, frontend->register_names[address],
                (int)(frontend->register_bits + 3) / 4, afe_frontend_register(chip, address),
                meaning_of(chip, address).text);
}

void cli_html_registers(FILE *page, const afe_model *chip)
{
    char text[256];

    afe_html_heading(page, "Registers");
    for (unsigned address = 0; address < chip->part->frontend->register_count; address++) {
        snprintf(text, sizeof text, "0x%03X: %s", afe_frontend_register(chip, address),
                 meaning_of(chip, address).text);
        afe_html_fact(page, chip->part->frontend->register_names[address], text);
    }
}
