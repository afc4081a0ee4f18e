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

    for (unsigned address = 0; address < frontend->register_count; address++) {
        afe_phrases meaning = {""};

        frontend->explain(chip, address, &meaning);
        afe_report_row(table, (afe_value[]){AFE_INTEGER(address),
                                            AFE_STRING(frontend->register_names[address]),
                                            AFE_INTEGER(afe_frontend_register(chip, address)),
                                            AFE_STRING(meaning.text)});
    }
    return table;
}

const char *afe_channel_name(const afe_model *chip, unsigned channel)
{
    static const char *const colours[] = {"red", "green", "blue"};

    return chip->part->frontend->channel_count > 1 ? colours[channel] : "video";
}
