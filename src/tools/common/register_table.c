#include "tools/common/register_table.h"

#include "model/frontend.h"

afe_item *afe_report_registers(afe_item *parent, const char *title, const afe_model *chip)
{
    const afe_frontend_class *frontend = chip->part->frontend;
    const afe_field columns[] = {
        {.key = "address", ""},
        {.key = "name", "", .width = 12},
        {.key = "value", "", NULL, AFE_HEX, (int)(frontend->register_bits + 3) / 4},
        {.key = "meaning", ""}};
    afe_item *table = afe_report_table(parent, "registers", title, columns, AFE_COUNT(columns));

    for (unsigned slot = 0; slot < frontend->register_count; slot++) {
        afe_phrases meaning = {""};

        frontend->explain(chip, slot, &meaning);
        afe_report_row(table, (afe_value[]){AFE_INTEGER(frontend->registers[slot].address),
                                            AFE_STRING(frontend->registers[slot].name),
                                            AFE_INTEGER(afe_frontend_register(chip, slot)),
                                            AFE_STRING(meaning.text)});
    }
    return table;
}

const char *afe_colour_name(unsigned channel)
{
    static const char *const colours[] = {"red", "green", "blue"};

    return colours[channel];
}

const char *afe_channel_name(const afe_model *chip, unsigned channel)
{
    return chip->part->frontend->channel_count > 1 ? afe_colour_name(channel) : "video";
}
