/* A test bench that runs the Verilog module against afekit's models, and the picture that it shows.
 */
#include "tools/clocks/code/verilog.h"

#include <ctype.h>
#include <inttypes.h>

/* The picture has four greys, which stay clear of clipping. The bench has the same formula. */
enum { GREYS = 4, GREY_STEP = 29 };

static unsigned grey_of(size_t x)
{
    return (unsigned)((x % 1000 * (x % 1000) / 7 + x) % GREYS);
}

static void put_module_name(afe_code *source, const afe_part *part)
{
    afe_put(source, "    afekit_");
    for (const char *c = part->name; *c; c++)
        afe_put(source, "%c", isalnum((unsigned char)*c) ? *c : '_');
}

/* The user's parameters, and the board's, as far as this part has them. */
static void put_params(afe_code *source, const afe_model *model)
{
    const afe_param_table *table = &model->part->params;

    for (size_t i = 0; i < table->count; i++) {
        if (table->rows[i].name && model->params[i] != table->rows[i].value)
            afe_put(source, " %s=%.9g", table->rows[i].name, model->params[i]);
    }
}

static void put_wire(afe_code *source, const afe_design *design, unsigned pin)
{
    const bool is_inverted = (design->inverted_pins & AFE_PIN(pin)) != 0;
    const afe_pin_name name = afe_lower_name(design, pin);
    const bool is_high =
        (afe_schedule_first_levels(&design->layout.schedule).level & AFE_PIN(pin)) != 0;

    afe_put(source, "    wire %s;\n", name.text);
    if (design->given_delay_ps[pin] > 0)
        afe_put(source, "    reg %s_late = %d;\n    always @(%s) %s_late <= #%.3f %s%s;\n",
                name.text, is_high, name.text, name.text,
                (double)design->given_delay_ps[pin] / 1000, is_inverted ? "!" : "", name.text);
}

static void put_connection(afe_code *source, const afe_design *design, unsigned pin)
{
    const afe_pins tied = afe_tied_pins(design);
    const uint64_t bit = AFE_PIN(pin);
    const afe_pin_name name = afe_lower_name(design, pin);

    afe_put(source, ",\n        .%s(", afe_design_pin_name(design, pin).text);
    if (tied.driven & bit)
        afe_put(source, "1'b%d", (tied.level & bit) != 0);
    else if (design->given_delay_ps[pin] > 0)
        afe_put(source, "%s_late", name.text);
    else if (afe_verilog_outputs(design) & bit)
        afe_put(source, "%s%s", design->inverted_pins & bit ? "!" : "", name.text);
    afe_put(source, ")");
}

static void put_sensor(afe_code *source, const afe_design *design)
{
    const afe_sensor *sensor = design->imager->board.sensor;
    const afe_part_info *info = design->setup.sensor;

    put_module_name(source, info->part);
    afe_put(source, " #(.PICTURE(PICTURE), .LINEAR(1), .IDEAL(1), .PARAMS(\"");
    if (afe_param_find(info->part->params, "falloff"))
        afe_put(source, "falloff=0");
    if (afe_param_find(info->part->params, "red_share"))
        afe_put(source, " red_share=1 blue_share=1");
    put_params(source, &sensor->model);
    afe_put(source, "\")) sensor (");
    for (unsigned i = 0; i < sensor->kind->outputs; i++)
        afe_put(source, "%s\n        .%s(video_%u)", i > 0 ? "," : "", info->analog_pins[i], i);
    for (unsigned pin = 0; pin < info->part->pin_count; pin++)
        put_connection(source, design, AFE_SENSOR_PIN_BASE + pin);
    afe_put(source, ");\n\n");
}

static void put_input(afe_code *source, const afe_board *board, unsigned input)
{
    const afe_feed *feed = &board->feeds[input % AFE_VIDEO_INPUTS];

    if (input == AFE_DC_INPUT || !feed->connected)
        afe_put(source, "%f", input == AFE_DC_INPUT ? (double)board->dc_input_v : 0);
    else if (feed->gain == 1 && feed->bias_v == 0)
        afe_put(source, "video_%u", feed->output);
    else
        afe_put(source, "%f * video_%u + %f", (double)feed->gain, feed->output,
                (double)feed->bias_v);
}

static void put_chip(afe_code *source, const afe_design *design)
{
    const afe_board *board = &design->imager->board;
    const afe_part_info *info = design->setup.chip;
    const char *bus = info->family->wiring.data_lsb;

    put_module_name(source, info->part);
    afe_put(source, " #(.IDEAL(1), .PARAMS(\"");
    put_params(source, board->chip);
    afe_put(source, "\")) chip (\n        .%.*s(bus)", (int)strcspn(bus, "0"), bus);
    for (unsigned input = 0; input < AFE_ANALOG_PINS; input++) {
        if (!info->analog_pins[input])
            continue;
        afe_put(source, ",\n        .%s(", info->analog_pins[input]);
        put_input(source, board, input);
        afe_put(source, ")");
    }
    for (unsigned pin = 0; pin < info->part->pin_count; pin++) {
        if (!(board->host.data_pins & AFE_PIN(pin)))
            put_connection(source, design, pin);
    }
    afe_put(source, ");\n");
}

static void fill_wiring(afe_code *source, const afe_design *design)
{
    const afe_board *board = &design->imager->board;
    const afe_pin_order outputs = afe_order_pins(afe_verilog_outputs(design));
    const unsigned top = board->format.word_shift + board->format.word_bits - 1U;
    /* A bus that goes both ways has no delay here. */
    const bool is_late = design->given_delay_ps[AFE_LATCH] > 0 && !afe_shares_bus(design);

    afe_go_to(source, "wires");
    for (size_t i = 0; i < outputs.count; i++)
        put_wire(source, design, outputs.pins[i]);
    afe_put(source, "    wire [%u:0] bus;\n", design->setup.chip->family->wiring.data_bits - 1);
    if (is_late)
        afe_put(source,
                "    reg [%u:0] bus_late;\n    always @(bus) bus_late <= #%.3f bus[%u:0];\n", top,
                (double)design->given_delay_ps[AFE_LATCH] / 1000, top);
    for (unsigned i = 0; i < board->sensor->kind->outputs; i++)
        afe_put(source, "    real video_%u;\n", i);
    afe_fill(source, "ports", ".data(bus%s[%u:%u]), %s%s", is_late ? "_late" : "", top,
             board->format.word_shift,
             afe_all_lamps(&design->layout.schedule) ? ".lamps(LAMPS), " : "",
             design->layout.schedule.frame_pins ? ".new_frame(lines == 0 && pixel == 0), " : "");
    afe_go_to(source, "parts");
    put_sensor(source, design);
    put_chip(source, design);
}

static void fill_bench(afe_code *source, const afe_design *design)
{
    const afe_board *board = &design->imager->board;
    const afe_sensor *sensor = board->sensor;
    const afe_colour_scheme colour = sensor->kind->colour;
    /* The first line has no defined exposure, and a black-level loop needs time to settle. */
    const size_t skipped = 1 + sensor->layout.black_rows + design->imager->plan.settling_lines;
    const char *column = "count";

    if (colour == AFE_ROW_PER_COLOUR || colour == AFE_STRIPE_PER_COLOUR)
        column = "count / 3";
    else if (board->format.blue_first && board->format.channel_count == 2)
        column = "count ^ 1";

    afe_fill_about(source, design, "//");
    afe_fill(source, "skipped", "%zu", skipped);
    afe_fill(source, "lamps", "%s",
             afe_all_lamps(&design->layout.schedule) ? "    localparam [2:0] LAMPS = 3'b010;\n"
                                                     : "");
    afe_fill(source, "lit", "%zu", afe_lit_readings(design).count * board->format.channel_count);
    afe_fill(source, "hz", "%" PRId64, design->layout.schedule.clock_hz);
    afe_fill(source, "code_top", "%d", board->format.bits - 1);
    afe_fill(source, "pixel_top", "%d", afe_counter_bits(afe_reading_count(design)) - 1);
    fill_wiring(source, design);
    afe_fill(source, "column", "%s", column);
    afe_fill(source, "sign", "%s", design->imager->light_lowers_codes ? "-1" : "1");
}

bool afe_write_verilog_bench(const afe_design *design, afe_job *job, afe_error *error)
{
    const size_t width = design->imager->board.sensor->width;
    afe_code source;

    if (!afe_code_open(&source, job, "clocks_bench.sv", afe_template_bench_sv, error))
        return false;
    fill_bench(&source, design);
    if (!afe_code_close(&source, error) ||
        !afe_code_open(&source, job, "clocks_bench.pgm", "", error))
        return false;
    afe_put(&source, "P5 %zu 1 255\n", width);
    for (size_t x = 0; x < width; x++)
        afe_put(&source, "%c", (int)(GREY_STEP * (1 + grey_of(x))));
    return afe_code_close(&source, error);
}
