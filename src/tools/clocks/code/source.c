#include "tools/clocks/code/source.h"

#include "base/quantity.h"
#include "tools/clocks/summary.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>

bool afe_code_open(afe_code *source, afe_job *job, const char *name, const char *template,
                   afe_error *error)
{
    *source = (afe_code){.output = afe_job_add_to_folder(job, name, error), .rest = template};
    if (!source->output)
        return false;
    source->file = fopen(source->output->draft, "w");
    if (source->file)
        return true;
    afe_error_set(error, "%s", strerror(errno));
    return afe_output_fail(source->output, error);
}

bool afe_code_close(afe_code *source, afe_error *error)
{
    assert(!strstr(source->rest, "$["));
    fputs(source->rest, source->file);
    return afe_close_written(source->file, error) || afe_output_fail(source->output, error);
}

void afe_go_to(afe_code *source, const char *gap)
{
    const char *start = strstr(source->rest, "$[");

    assert(start && strncmp(start + 2, gap, strlen(gap)) == 0);
    const char *end = start + strlen(gap) + 3;
    const bool is_whole_line = *end == '\n' && (start == source->rest || start[-1] == '\n');

    fwrite(source->rest, 1, (size_t)(start - source->rest), source->file);
    source->rest = end + is_whole_line;
}

void afe_put(afe_code *source, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vfprintf(source->file, format, arguments);
    va_end(arguments);
}

static void put_pins(afe_code *source, const afe_design *design, const char *mark, const char *what,
                     uint64_t pins)
{
    if (pins)
        afe_put(source, "%s %s: %s.\n", mark, what, afe_list_pins(design, pins).text);
}

static void put_delays(afe_code *source, const afe_design *design, const char *mark)
{
    const int64_t *delay_ps = design->given_delay_ps;
    uint64_t listed = 0;

    for (unsigned pin = 0; pin < AFE_BOARD_PINS; pin++) {
        uint64_t alike = 0;
        char what[80];

        for (unsigned other = pin; other < AFE_BOARD_PINS; other++)
            alike |= delay_ps[pin] > 0 && delay_ps[other] == delay_ps[pin] ? AFE_PIN(other) : 0;
        snprintf(what, sizeof what, "With a delay of %s",
                 afe_format_quantity((double)delay_ps[pin] * 1e-12, "s").text);
        put_pins(source, design, mark, what, alike & ~listed);
        listed |= alike;
    }
}

void afe_fill_about(afe_code *source, const afe_design *design, const char *comment_mark)
{
    const afe_schedule *schedule = &design->layout.schedule;
    const afe_pins tied = afe_tied_pins(design);

    afe_fill(source, "about", "%s Clocks for the %s with the %s, written by afekit.\n",
             comment_mark, design->setup.sensor->part->name, design->setup.chip->part->name);
    afe_put(source, "%s On a clock of %s they give a pixel rate of %s and an exposure of %s.\n",
            comment_mark, afe_format_quantity((double)schedule->clock_hz, "Hz").text,
            afe_format_quantity(1 / afe_periods_to_s(schedule, 1), "Hz").text,
            afe_format_quantity(afe_periods_to_s(schedule, schedule->exposure_periods), "s").text);
    afe_put(source,
            "%s Their smallest margin is %.1f ns. They were tried on models, not on a board.\n",
            comment_mark, design->layout.margins[0].margin_ps / 1000);
    put_pins(source, design, comment_mark, "Through an inverter", design->inverted_pins);
    put_delays(source, design, comment_mark);
    put_pins(source, design, comment_mark, "Tie high", tied.level);
    put_pins(source, design, comment_mark, "Tie low", tied.driven & ~tied.level);
}

void afe_fill_line_macros(afe_code *source, const afe_design *design)
{
    const afe_schedule *schedule = &design->layout.schedule;
    const afe_board *board = &design->imager->board;
    const size_t channels = board->format.channel_count;
    const afe_span shielded = afe_shielded_readings(design);
    const afe_span lit = afe_lit_readings(design);

    afe_fill(source, "line", "#define CLOCKS_SENSOR \"%s\"\n", design->setup.sensor->part->name);
    afe_put(source, "#define CLOCKS_CHIP \"%s\"\n", design->setup.chip->part->name);
    afe_put(source, "#define CLOCKS_CLOCK_HZ %" PRId64 "UL\n", schedule->clock_hz);
    afe_put(source, "#define CLOCKS_PERIOD_TICKS %" PRId64 "UL // of one pixel\n\n",
            schedule->pixel_ticks);
    afe_put(source, "// A line's samples. The channels of a pixel follow one another%s.\n",
            board->format.blue_first ? ", blue first" : "");
    if (schedule->stride > 1)
        afe_put(source, "// Only one pixel in %zu is read.\n", schedule->stride);
    afe_put(source, "#define CLOCKS_SAMPLES %zu\n", afe_reading_count(design) * channels);
    afe_put(source, "#define CLOCKS_CHANNELS %zu\n", channels);
    afe_put(source, "#define CLOCKS_BITS %u\n", board->format.bits);
    afe_put(source, "#define CLOCKS_FIRST_SHIELDED %zu\n", shielded.first * channels);
    afe_put(source, "#define CLOCKS_SHIELDED %zu\n", shielded.count * channels);
    afe_put(source, "#define CLOCKS_FIRST_LIT %zu\n", lit.first * channels);
    afe_put(source, "#define CLOCKS_LIT %zu\n", lit.count * channels);
}

void afe_fill_frame_macros(afe_code *source, const afe_design *design)
{
    const afe_frame_list list = afe_design_frames(design);
    const afe_register *registers = design->setup.chip->part->frontend->registers;

    afe_go_to(source, "frames");
    if (list.count == 0)
        return;
    afe_put(
        source,
        "\n// The chip's registers, to be sent in this order, high bit first. SPI mode 0 may send\n"
        "// all 16 bits of a frame. The chip needs only these:\n"
        "#define CLOCKS_FRAME_BITS %u\n#define CLOCKS_FRAME_SHIFT %u\n#define CLOCKS_FRAMES { \\\n",
        list.bits, list.shift);
    for (size_t i = 0; i < list.count; i++)
        afe_put(source, "    0x%04X, /* %s */ \\\n", list.frames[i], registers[list.slots[i]].name);
    afe_put(source, "}\n// The same as addresses and words, for afe_write_register().\n#define "
                    "CLOCKS_REGISTERS {");
    for (size_t i = 0; i < list.count; i++)
        afe_put(source, "%s{%u, 0x%03X},", i % 6 == 0 ? " \\\n    " : " ",
                registers[list.slots[i]].address,
                afe_decode_spi(design->setup.chip->part->frontend, list.frames[i]).word);
    afe_put(source, " \\\n}\n");
}

static afe_pin_name converted_name(const afe_design *design, unsigned pin, int (*convert)(int))
{
    afe_pin_name name = afe_design_pin_name(design, pin);

    for (char *c = name.text; *c; c++)
        *c = (char)convert((unsigned char)*c);
    return name;
}

afe_pin_name afe_upper_name(const afe_design *design, unsigned pin)
{
    return converted_name(design, pin, toupper);
}

afe_pin_name afe_lower_name(const afe_design *design, unsigned pin)
{
    return converted_name(design, pin, tolower);
}

uint32_t afe_port_word(const afe_pin_order *order, uint64_t levels)
{
    uint32_t word = 0;

    for (size_t i = 0; i < order->count; i++)
        word |= (uint32_t)(levels >> order->pins[i] & 1U) << i;
    return word;
}
