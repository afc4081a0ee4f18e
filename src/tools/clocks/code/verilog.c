/* A Verilog-2001 module that programs the chip, makes the clocks and gives a stream of pixels. */
#include "tools/clocks/code/verilog.h"

#include "tools/clocks/code/target.h"

#include <inttypes.h>

/* Half a bit of the serial port. It is twice what the slowest chip needs. */
#define SERIAL_STEP_S 100e-9

typedef struct module {
    const afe_design *design;
    const afe_schedule *schedule;
    const afe_format *format;
    afe_frame_list frames;
    afe_code source;
} module;

typedef struct flag_name {
    char text[40];
} flag_name;

static bool has_shutter(const module *m)
{
    return m->schedule->shutter_pin && m->schedule->exposure_periods < m->schedule->line_periods;
}

static afe_pin_name line_name(const module *m, afe_line line)
{
    const uint64_t pin = m->design->imager->board.host.line_pins[line];

    return afe_lower_name(m->design, (unsigned)__builtin_ctzll(pin));
}

static void fill_ports(module *m)
{
    const afe_pin_order outputs = afe_order_pins(afe_verilog_outputs(m->design));
    const afe_pins first = afe_host_first_levels(m->design, m->schedule);
    const afe_format *format = m->format;
    afe_code *source = &m->source;

    afe_go_to(source, "choices");
    if (afe_all_lamps(m->schedule))
        afe_put(source,
                "    input wire [2:0] lamps, // which to light for the next line; bit 0 is red\n");
    if (m->schedule->frame_pins)
        afe_put(source, "    input wire new_frame, // the next line is the first of a frame\n");
    afe_go_to(source, "pins");
    for (size_t i = 0; i < outputs.count; i++) {
        const uint64_t pin = AFE_PIN(outputs.pins[i]);

        afe_put(source, "    output %s %s", first.driven & pin ? "reg" : "wire",
                afe_lower_name(m->design, outputs.pins[i]).text);
        if (first.driven & pin)
            afe_put(source, " = 1'b%d",
                    (first.level & pin) != 0 || (pin & afe_serial_pins(m->design)) != 0);
        afe_put(source, ",\n");
    }
    afe_put(source, "    %s wire [%d:%d] data,\n", afe_shares_bus(m->design) ? "inout" : "input",
            format->word_shift + format->word_bits - 1, format->word_shift);
    afe_fill(source, "code_top", "%d", format->bits - 1);
    afe_fill(source, "pixel_top", "%d", afe_counter_bits(afe_reading_count(m->design)) - 1);
}

static void fill_constants(module *m)
{
    const afe_schedule *schedule = m->schedule;
    afe_code *source = &m->source;

    afe_fill(source, "ticks", "%" PRId64, schedule->pixel_ticks);
    afe_fill(source, "periods", "%zu", schedule->line_periods);
    afe_go_to(source, "shutter");
    if (has_shutter(m))
        afe_put(source,
                "    localparam EXPOSURE_PERIODS = %zu; // LINE_PERIODS is a multiple of it\n",
                schedule->exposure_periods);
    afe_fill(source, "pixels", "%zu", afe_reading_count(m->design));
    afe_fill(source, "channels", "%u", m->format->channel_count);
}

/* A comparison that is always true is left out, since a linter would warn of it. */
static void fill_lit(module *m)
{
    const afe_span lit = afe_lit_readings(m->design);
    const afe_span shielded = afe_shielded_readings(m->design);
    const size_t end = lit.first + lit.count;
    afe_code *source = &m->source;

    afe_fill(source, "lit", "    assign lit = valid");
    if (lit.first > 0)
        afe_put(source, " && pixel >= %zu", lit.first);
    if (end < afe_reading_count(m->design))
        afe_put(source, " && pixel < %zu", end);
    afe_put(source, ";");
    if (shielded.count > 0)
        afe_put(source, " // %zu to %zu are shielded", shielded.first,
                shielded.first + shielded.count - 1);
    afe_put(source, "\n");
}

static void put_serial_lines(module *m)
{
    static const char *const signals[] = {[AFE_LINE_LOAD] = "!in_frame",
                                          [AFE_LINE_CLOCK] = "bit_clock",
                                          [AFE_LINE_DATA] = "bits[FRAME_BITS-1]"};
    const uint64_t *pins = m->design->imager->board.host.line_pins;

    if (afe_shares_bus(m->design))
        afe_put(&m->source,
                "    // The port is on the data bus, which the chip lets go of while the port is "
                "open.\n"
                "    reg is_open = 1, has_bus = 0;\n\n"
                "    always @(posedge clock) begin\n"
                "        is_open <= frame != FRAMES || (is_open && step < FRAME_BITS);\n"
                "        has_bus <= !reset && frame != FRAMES && (has_bus || step == 1);\n"
                "    end\n\n");
    for (afe_line line = AFE_LINE_LOAD; line <= AFE_LINE_DATA; line++) {
        if (afe_shares_bus(m->design))
            afe_put(&m->source, "    assign data[%d] = has_bus ? %s : 1'bz;\n",
                    afe_bus_bit(m->design, pins[line]), signals[line]);
        else
            afe_put(&m->source, "    assign %s = %s;\n", line_name(m, line).text, signals[line]);
    }
    if (pins[AFE_LINE_ENABLE] & ~afe_schedule_first_levels(m->schedule).driven)
        afe_put(&m->source, "    assign %s = is_open;\n", line_name(m, AFE_LINE_ENABLE).text);
}

static void fill_registers(module *m)
{
    const afe_register *registers = m->design->setup.chip->part->frontend->registers;
    const afe_frame_list *list = &m->frames;
    const int64_t step_ticks = (int64_t)ceil(SERIAL_STEP_S * (double)m->schedule->clock_hz);
    afe_code *source = &m->source;

    afe_go_to(source, "registers");
    if (list->count == 0) {
        afe_put(source, "    reg running = 0;\n\n    always @(posedge clock) running <= !reset;\n");
        return;
    }

    afe_code serial = *source;
    serial.rest = afe_template_serial_v;
    afe_fill(&serial, "frames", "%zu", list->count);
    afe_fill(&serial, "bits", "%u", list->bits);
    afe_fill(&serial, "step_ticks", "%" PRId64, step_ticks);
    afe_fill(&serial, "delay_top", "%d", afe_counter_bits((uint64_t)step_ticks) - 1);
    afe_go_to(&serial, "words");
    for (size_t i = 0; i < list->count; i++)
        afe_put(&serial, "            %zu: word = %u'h%0*X; // %s\n", i, list->bits,
                (int)(list->bits + 3) / 4,
                (list->frames[i] >> list->shift) & ((1U << list->bits) - 1),
                registers[list->slots[i]].name);
    afe_go_to(&serial, "lines");
    put_serial_lines(m);
    fputs(serial.rest, serial.file);
}

static bool is_conditional(const afe_edge *edge)
{
    return edge->periods.count > 0 || edge->every > 1;
}

static flag_name flag_of(const module *m, const afe_edge *edge)
{
    flag_name name;

    if (edge->pin == AFE_LATCH)
        snprintf(name.text, sizeof name.text, "latch_%u",
                 edge->slot * m->format->words_per_sample + edge->word);
    else
        snprintf(name.text, sizeof name.text, "%s_%s", afe_lower_name(m->design, edge->pin).text,
                 afe_host_level(m->design, edge) ? "rises" : "falls");
    return name;
}

/* Of the counter `next`. */
static void put_span(afe_code *source, afe_span span, bool is_inside)
{
    const size_t last = span.first + span.count - 1;

    if (span.count == 1)
        afe_put(source, "next %s %zu", is_inside ? "==" : "!=", last);
    else if (span.first == 0)
        afe_put(source, "next %s %zu", is_inside ? "<=" : ">", last);
    else if (is_inside)
        afe_put(source, "next >= %zu && next <= %zu", span.first, last);
    else
        afe_put(source, "(next < %zu || next > %zu)", span.first, last);
}

static void put_condition(module *m, const afe_edge *edge)
{
    const size_t phase =
        (size_t)(afe_first_tick(m->schedule, edge) / m->schedule->pixel_ticks) % edge->every;
    const bool has_span = edge->periods.count > 0;

    if (has_span)
        put_span(&m->source, edge->periods, edge->role != AFE_CLOCK_EDGE);
    if (edge->every > 1 && AFE_PIN(edge->pin) == m->schedule->shutter_pin)
        afe_put(&m->source, "next_exposed == %zu", phase);
    else if (edge->every > 1)
        afe_put(&m->source, "%s%snext[0]", has_span ? " && " : "", phase ? "" : "!");
    for (size_t colour = 0; edge->role == AFE_SINGLE_EDGE && colour < 3; colour++) {
        if (AFE_PIN(edge->pin) == m->schedule->lamp_pins[colour])
            afe_put(&m->source, " && lamps[%zu]", colour);
    }
    if (edge->rises && (AFE_PIN(edge->pin) & m->schedule->frame_pins))
        afe_put(&m->source, " && new_frame");
}

static void fill_counters(module *m)
{
    const afe_schedule *schedule = m->schedule;
    afe_code *source = &m->source;

    afe_fill(source, "tick_top", "%d", afe_counter_bits((uint64_t)schedule->pixel_ticks) - 1);
    afe_fill(source, "period_top", "%d", afe_counter_bits(schedule->line_periods) - 1);
    afe_go_to(source, "flags");
    if (has_shutter(m))
        afe_put(source, "    reg [%d:0] next_exposed = 0; // the same, within an exposure\n",
                afe_counter_bits(schedule->exposure_periods) - 1);
    afe_put(source,
            "\n    // The edges that not every period has, and whether the present one does.\n");
    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (is_conditional(edge))
            afe_put(source, "    reg %s = 0;\n", flag_of(m, edge).text);
    }
    afe_fill(source, "clear", "%s", has_shutter(m) ? "            next_exposed <= 0;\n" : "");
    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (is_conditional(edge))
            afe_put(source, "            %s <= 0;\n", flag_of(m, edge).text);
    }
    afe_fill(source, "decode", "%s",
             has_shutter(m)
                 ? "            next_exposed <= next_exposed == EXPOSURE_PERIODS - 1 ? 0 "
                   ": next_exposed + 1;\n"
                 : "");
    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (!is_conditional(edge))
            continue;
        afe_put(source, "            %s <= ", flag_of(m, edge).text);
        put_condition(m, edge);
        afe_put(source, ";\n");
    }
}

static void put_latch(module *m, const afe_edge *edge)
{
    const afe_format *format = m->format;
    const int top = format->bits - 1 - (int)edge->word * format->word_bits;
    const int count = top + 1 < format->word_bits ? top + 1 : format->word_bits;
    const int bus_top = format->word_shift + format->word_bits - 1;
    const bool is_last = edge->word + 1U == format->words_per_sample;

    afe_put(&m->source, "%scode[%d:%d] <= data[%d:%d];", is_last ? "begin " : "", top,
            top + 1 - count, bus_top, bus_top + 1 - count);
    if (is_last)
        afe_put(&m->source, " channel <= %u; valid <= 1; end", edge->slot);
}

static void fill_edges(module *m)
{
    const afe_pins first = afe_host_first_levels(m->design, m->schedule);
    const afe_pin_order order = afe_order_pins(first.driven);
    afe_code *source = &m->source;
    int64_t tick = -1;

    afe_go_to(source, "rest");
    for (size_t i = 0; i < order.count; i++) {
        const uint64_t pin = AFE_PIN(order.pins[i]);
        const char *level = first.level & pin ? "1" : "0";

        afe_put(source, "            %s <= %s;\n", afe_lower_name(m->design, order.pins[i]).text,
                pin & afe_serial_pins(m->design) ? "is_open" : level);
    }
    afe_go_to(source, "edges");
    AFE_FOR_EACH_EDGE (edge, m->schedule) {
        if (edge->tick != tick)
            afe_put(source, "%s                %" PRId64 ": begin\n",
                    tick >= 0 ? "                end\n" : "", edge->tick);
        tick = edge->tick;
        afe_put(source, "                    ");
        if (is_conditional(edge))
            afe_put(source, "if (%s) ", flag_of(m, edge).text);
        if (edge->pin == AFE_LATCH)
            put_latch(m, edge);
        else
            afe_put(source, "%s <= %d;", afe_lower_name(m->design, edge->pin).text,
                    afe_host_level(m->design, edge));
        afe_put(source, "\n");
    }
}

static bool write_verilog(const afe_design *design, afe_job *job, afe_error *error)
{
    module m = {design, &design->layout.schedule, &design->imager->board.format,
                .frames = afe_design_frames(design)};

    if (!afe_code_open(&m.source, job, "clocks.v", afe_template_clocks_v, error))
        return false;
    afe_fill_about(&m.source, design, "//");
    fill_ports(&m);
    fill_constants(&m);
    fill_registers(&m);
    fill_counters(&m);
    fill_edges(&m);
    fill_lit(&m);
    return afe_code_close(&m.source, error) && afe_write_verilog_bench(design, job, error);
}

const afe_target afe_verilog_target = {.name = "verilog", .write = write_verilog};
