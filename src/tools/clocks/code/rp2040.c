/*
 * Code for the RP2040. DMA feeds a small PIO program with one word for each step of a row, and
 * repeats the row by wrapping its read address. So a row must have a power of two of words.
 */
#include "tools/clocks/code/rows.h"
#include "tools/clocks/code/source.h"
#include "tools/clocks/code/target.h"

#include <inttypes.h>
#include <stdarg.h>

/* As templates/rp2040.pio.in has them. */
enum { STEP_CYCLES = 5, MAX_HOLD_CYCLES = STEP_CYCLES + (1 << 15) - 1, MAX_PLAYED_PINS = 12 };
enum { MAX_DELAY = 31, MAX_SET = 31 };

/* GP0 and GP1 are left for the UART, and a Pico's header has no GP23 to GP25. */
enum { FIRST_GPIO = 2, LAST_GPIO = 22 };

/* Assumed: a DMA transfer and the ADC's own clock delay a conversion's start by up to this. */
#define TRIGGER_JITTER_PS AFE_NS(150)

/* Assumed: the way out through a clock's pad and back in through a data pad takes up to this. */
#define PADS_PS AFE_NS(15)

typedef struct board {
    const afe_design *design;
    const afe_schedule *schedule;
    afe_line_rows rows;
    afe_row_steps list;
    size_t row_words;
    afe_pin_order played;
    unsigned gpios[AFE_BOARD_PINS]; /* 0 for a pin that is not wired */
    unsigned next_gpio;
    afe_code source;
} board;

/* A wait in two instructions: a `set` with a delay, and a loop with another. */
typedef struct pio_wait {
    int64_t loops, set_delay, loop_delay;
} pio_wait;

static int64_t hold_cycles(const board *b, size_t step)
{
    const afe_row_steps *list = &b->list;

    return (step + 1 < list->count ? list->steps[step + 1].tick : afe_row_ticks(b->schedule)) -
           list->steps[step].tick;
}

/* Splits the longest steps until there are as many as a row has words. False if they do not fit. */
static bool list_padded_steps(board *b, size_t row)
{
    afe_row_steps *list = &b->list;

    afe_list_steps(&b->rows, row, list);
    for (;;) {
        size_t longest = 0;

        for (size_t i = 1; i < list->count; i++)
            longest = hold_cycles(b, i) > hold_cycles(b, longest) ? i : longest;

        const int64_t cycles = hold_cycles(b, longest);
        afe_step *step = &list->steps[longest];
        if (list->count >= b->row_words || cycles < 2 * (int64_t)STEP_CYCLES)
            return list->count == b->row_words && cycles <= MAX_HOLD_CYCLES;
        memmove(step + 2, step + 1, (list->count++ - longest - 1) * sizeof *step);
        step[1] =
            (afe_step){step->tick + cycles / STEP_CYCLES / 2 * STEP_CYCLES, step->levels, 0, NULL};
    }
}

static bool make_rows(board *b, const afe_design *design, const afe_schedule *schedule)
{
    b->design = design;
    b->schedule = schedule;
    if (!afe_slice_line(&b->rows, design, schedule, schedule->shutter_pin, true))
        return false;
    for (b->row_words = 2; b->row_words <= AFE_MAX_STEPS; b->row_words *= 2) {
        size_t row = 0;

        while (row < b->rows.row_count && list_padded_steps(b, row))
            row++;
        if (row == b->rows.row_count)
            return true;
    }
    return false;
}

static bool can_make(void *design, const afe_schedule *schedule)
{
    board b;

    return make_rows(&b, design, schedule);
}

static void wire(board *b, uint64_t pins)
{
    const afe_pin_order order = afe_order_pins(pins);

    for (size_t i = 0; i < order.count; i++) {
        if (b->gpios[order.pins[i]] == 0)
            b->gpios[order.pins[i]] = b->next_gpio++;
    }
}

static uint64_t used_data_pins(const board *b)
{
    const afe_board *parts = &b->design->imager->board;
    const uint64_t lowest = parts->host.data_pins & -parts->host.data_pins;

    return b->rows.has_triggers
               ? 0
               : (lowest << parts->format.word_shift) * (AFE_PIN(parts->format.word_bits) - 1);
}

static bool wire_all(board *b, afe_error *error)
{
    memset(b->gpios, 0, sizeof b->gpios);
    b->next_gpio = FIRST_GPIO;
    b->played = afe_order_pins(b->rows.pins);
    wire(b, b->rows.pins);
    wire(b, b->schedule->shutter_pin);
    wire(b, used_data_pins(b));
    wire(b, afe_serial_pins(b->design));
    return (b->played.count <= MAX_PLAYED_PINS && b->next_gpio <= LAST_GPIO + 1) ||
           afe_fail(error, "these parts need %u pins, and a Pico has %d in a row",
                    b->next_gpio - FIRST_GPIO, LAST_GPIO + 1 - FIRST_GPIO);
}

static unsigned gpio_of(const board *b, uint64_t pin)
{
    return b->gpios[__builtin_ctzll(pin)];
}

/* The shutter's two edges, and the edge of another pin that comes last before them. */
typedef struct shutter {
    const afe_edge *cue, *start, *end;
    pio_wait lead, pulse;
} shutter;

static pio_wait wait_of(int64_t cycles)
{
    const int64_t loop_cycles = (cycles - 1) / (MAX_SET + 2) + 1;
    const int64_t loops = (cycles - 1) / loop_cycles;

    return (pio_wait){loops - 1, cycles - 1 - loops * loop_cycles, loop_cycles - 1};
}

static bool is_possible(pio_wait wait)
{
    return wait.loops >= 0 && wait.loop_delay <= MAX_DELAY && wait.set_delay <= MAX_DELAY;
}

static bool find_shutter(const board *b, shutter *s, afe_error *error)
{
    const afe_schedule *schedule = b->schedule;

    *s = (shutter){0};
    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (AFE_PIN(edge->pin) == schedule->shutter_pin)
            *(edge->rises ? &s->start : &s->end) = edge;
    }
    if (!s->start || !s->end)
        return true;

    const int64_t start = afe_first_tick(schedule, s->start);
    AFE_FOR_EACH_EDGE (edge, schedule) {
        if (edge->role == AFE_START_EDGE && afe_is_sensor_edge(edge) &&
            afe_first_tick(schedule, edge) < start)
            s->cue = edge;
    }
    /* Seeing the cue takes two cycles, and `mov` one more. The pulse's first `set` takes one. */
    if (s->cue) {
        s->lead = wait_of(start - afe_first_tick(schedule, s->cue) - 3);
        s->pulse = wait_of(afe_first_tick(schedule, s->end) - start - 1);
    }
    return (s->cue && is_possible(s->lead) && is_possible(s->pulse)) ||
           afe_fail(error, "the PIO cannot time the shutter's pulse on this %s", AFE_ARG("clock"));
}

/* One line of the listing, or one word of the assembled program. */
AFE_PRINTF(4)
static void put_instruction(afe_code *source, bool is_listing, int64_t word, const char *format,
                            ...)
{
    char text[120];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (is_listing)
        afe_put(source, "%s\n", text);
    else
        afe_put(source, "    0x%04" PRIX64 ", /* %-27.*s */ \\\n", (uint64_t)word,
                (int)strcspn(text, ";"), text);
}

/* The encodings of the RP2040 datasheet, section 3.4. */
enum { JMP = 0x0000, WAIT = 0x2000, IN = 0x4000, OUT = 0x6000, MOV = 0xA000, SET = 0xE000 };
enum { TO_X = 1 << 5, TO_Y = 2 << 5, TO_PC = 5 << 5, FROM_Y = 2 << 5, FROM_ISR = 6, FROM_OSR = 7 };
enum { IF_X_DECREMENT = 2 << 5, IF_NOT_Y = 3 << 5, IF_Y_DECREMENT = 4 << 5, FOR_HIGH = 1 << 7 };
enum { DELAY_SHIFT = 8, SHUTTER_ADDRESS = 6 };

static void put_player(const board *b, afe_code *s, bool as_text)
{
    const unsigned bits = b->design->imager->board.format.word_bits;

    put_instruction(s, as_text, OUT | TO_X | 15,
                    "step:   out x, 15          ; the step's cycles, less 5");
    put_instruction(s, as_text, OUT | TO_PC | 5,
                    "        out pc, 5          ; to `read` or `skip`");
    if (b->rows.has_triggers)
        put_instruction(s, as_text, IN | FROM_Y,
                        "read:   in y, 32           ; DMA passes this on, and it starts the ADC");
    else
        put_instruction(s, as_text, IN | bits, "read:   in pins, %-2u        ; latch the data bus",
                        bits);
    put_instruction(s, as_text, OUT | MAX_PLAYED_PINS, "drive:  out pins, 12       ; the clocks");
    put_instruction(s, as_text, JMP | IF_X_DECREMENT | 4,
                    "hold:   jmp x-- hold       ; and back to `step`");
    if (as_text)
        afe_put(s, ".wrap\n");
    put_instruction(s, as_text, JMP | 3, "skip:   jmp drive          ; takes as long as `read`");
}

static void put_wait(afe_code *s, bool as_text, const char *label, int address, pio_wait wait)
{
    put_instruction(s, as_text, SET | wait.set_delay << DELAY_SHIFT | TO_X | wait.loops,
                    "        set x, %" PRId64 " [%" PRId64 "]", wait.loops, wait.set_delay);
    put_instruction(s, as_text,
                    JMP | wait.loop_delay << DELAY_SHIFT | IF_X_DECREMENT | (address + 1),
                    "%s:   jmp x-- %s [%" PRId64 "]", label, label, wait.loop_delay);
}

static void put_shutter(const board *b, const shutter *sh, afe_code *s, bool as_text)
{
    const int cue = afe_host_level(b->design, sh->cue);
    const int open = afe_host_level(b->design, sh->start);
    const int gpio = (int)b->gpios[sh->cue->pin];
    const int at = SHUTTER_ADDRESS;

    put_instruction(s, as_text, WAIT | (cue ? 0 : FOR_HIGH) | gpio, "line:   wait %d gpio %d", !cue,
                    gpio);
    put_instruction(s, as_text, WAIT | (cue ? FOR_HIGH : 0) | gpio,
                    "        wait %d gpio %-2d     ; %s starts a line", cue, gpio,
                    afe_design_pin_name(b->design, sh->cue->pin).text);
    put_instruction(s, as_text, MOV | TO_Y | FROM_ISR,
                    "        mov y, isr         ; its pulses, less 1");
    put_wait(s, as_text, "lead", at + 3, sh->lead);
    put_instruction(s, as_text, SET | open, "pulse:  set pins, %d", open);
    put_wait(s, as_text, "high", at + 6, sh->pulse);
    put_instruction(s, as_text, SET | !open, "        set pins, %d", !open);
    put_instruction(s, as_text, JMP | IF_NOT_Y | at, "        jmp !y line");
    put_instruction(s, as_text, MOV | TO_X | FROM_OSR,
                    "        mov x, osr         ; the rest of an exposure");
    put_instruction(s, as_text, JMP | IF_X_DECREMENT | (at + 11), "rest:   jmp x-- rest");
    put_instruction(s, as_text, JMP | IF_Y_DECREMENT | (at + 5), "        jmp y-- pulse");
}

static void fill_listing(board *b, const shutter *s)
{
    afe_fill_about(&b->source, b->design, ";");
    afe_go_to(&b->source, "player");
    put_player(b, &b->source, true);
    afe_go_to(&b->source, "shutter");
    if (!s->cue)
        return;
    afe_put(&b->source,
            "\n; The shutter's pulses. They follow each line's start, so they cannot drift.\n"
            ".program clocks_shutter\n.origin %d\n",
            SHUTTER_ADDRESS);
    put_shutter(b, s, &b->source, true);
}

/* DMA counts a line's words in 32 bits. Half of that is left for the rest of the line. */
static size_t longest_exposure_periods(const board *b)
{
    return UINT32_MAX / b->row_words / 2;
}

static void fill_wiring(board *b)
{
    static const char *const lines[] = {"LOAD", "SERIAL_CLOCK", "SERIAL_DATA", "ENABLE"};
    const afe_board *parts = &b->design->imager->board;
    afe_code *source = &b->source;

    afe_go_to(source, "wiring");
    for (unsigned gpio = FIRST_GPIO; gpio < b->next_gpio; gpio++) {
        for (unsigned pin = 0; pin < AFE_LATCH; pin++) {
            if (b->gpios[pin] == gpio)
                afe_put(source, "//     GP%-2u  %s\n", gpio,
                        afe_design_pin_name(b->design, pin).text);
        }
    }
    if (b->rows.has_triggers)
        afe_put(source, "//     GP26  %s, between 0 and 3.3 V\n",
                b->design->setup.sensor->analog_pins[0]);
    afe_fill_line_macros(source, b->design);
    afe_fill(source, "exposure", "%zu", b->schedule->exposure_periods);
    afe_fill(source, "shortest", "%zu", b->schedule->shortest_exposure_periods);
    afe_fill(source, "longest", "%zu", longest_exposure_periods(b));
    afe_fill_frame_macros(source, b->design);
    afe_fill(source, "pins", "#define CLOCKS_FIRST_PIN %d\n#define CLOCKS_PINS %zu\n", FIRST_GPIO,
             b->played.count);
    afe_put(source, "#define CLOCKS_IDLE_LEVELS 0x%03" PRIX32 "\n",
            afe_port_word(&b->played, b->rows.rows[0].first_levels));
    if (b->rows.has_triggers)
        afe_put(source, "#define CLOCKS_ADC_INPUT 0\n");
    else
        afe_put(source,
                "#define CLOCKS_FIRST_DATA_PIN %u\n#define CLOCKS_DATA_PINS %u\n#define "
                "CLOCKS_LATCHED_BITS %u\n",
                gpio_of(b, used_data_pins(b)), parts->format.word_bits,
                (unsigned)parts->format.word_bits * parts->format.words_per_sample);
    for (size_t line = 0; line < AFE_COUNT(lines); line++) {
        if (parts->host.line_pins[line])
            afe_put(source, "#define CLOCKS_%s_PIN %u\n", lines[line],
                    gpio_of(b, parts->host.line_pins[line]));
    }
}

static void put_extras(board *b, const shutter *s)
{
    const afe_schedule *schedule = b->schedule;
    const uint64_t *lamps = schedule->lamp_pins;

    if (lamps[0])
        afe_put(&b->source, "#define CLOCKS_LAMP_PINS {%u, %u, %u}\n", gpio_of(b, lamps[0]),
                gpio_of(b, lamps[1]), gpio_of(b, lamps[2]));
    if (s->cue)
        afe_put(&b->source,
                "#define CLOCKS_SHUTTER_PIN %u\n#define CLOCKS_SHUTTER_IDLE_LEVEL %d\n"
                "#define CLOCKS_SHUTTER_TICKS %" PRId64 "\n",
                b->gpios[s->start->pin], afe_host_level(b->design, s->end),
                afe_first_tick(schedule, s->end) - afe_first_tick(schedule, s->start));
}

static void put_row(board *b, size_t row)
{
    (void)list_padded_steps(b, row);
    afe_put(&b->source, "    { \\\n");
    for (size_t i = 0; i < b->list.count; i++) {
        const afe_step *step = &b->list.steps[i];

        afe_put(&b->source, "%sCLOCKS_%s(0x%03" PRIX32 ", %" PRId64 "),%s",
                i % 4 ? " " : "        ", step->reading ? "READ" : "STEP",
                afe_port_word(&b->played, step->levels), hold_cycles(b, i),
                i % 4 == 3 || i + 1 == b->list.count ? " \\\n" : "");
    }
    afe_put(&b->source, "    }, \\\n");
}

static void fill_header(board *b, const shutter *s)
{
    const afe_schedule *schedule = b->schedule;
    afe_code *source = &b->source;

    afe_fill_about(source, b->design, "//");
    fill_wiring(b);
    put_extras(b, s);
    afe_go_to(source, "program");
    put_player(b, source, false);
    if (s->cue)
        put_shutter(b, s, source, false);
    afe_fill(source, "pattern", "%zu", schedule->pattern_periods);
    afe_fill(source, "row_bits", "%d", __builtin_ctzll(b->row_words));
    afe_go_to(source, "rows");
    for (size_t row = 0; row < b->rows.row_count; row++)
        put_row(b, row);
    afe_go_to(source, "runs");
    for (size_t i = 0; i < b->rows.run_count; i++)
        afe_put(source, "%s{%" PRIu32 ", %" PRIu32 "}", i > 0 ? ", " : "", b->rows.runs[i].row,
                i + 1 < b->rows.run_count ? b->rows.runs[i].count : afe_shortest_wait(&b->rows));
    afe_fill(source, "line_periods", "%zu", schedule->readout_periods + schedule->pattern_periods);
    afe_fill(source, "unexposed", "%zu", schedule->unexposed_periods);
}

static bool write_files(board *b, const shutter *s, afe_job *job, afe_error *error)
{
    if (!afe_code_open(&b->source, job, "clocks.h", afe_template_rp2040_h, error))
        return false;
    fill_header(b, s);
    if (!afe_code_close(&b->source, error) ||
        !afe_code_open(&b->source, job, "clocks.c", afe_template_rp2040_c, error) ||
        !afe_code_close(&b->source, error) ||
        !afe_code_open(&b->source, job, "clocks.pio", afe_template_rp2040_pio, error))
        return false;
    fill_listing(b, s);
    return afe_code_close(&b->source, error);
}

static bool write_code(const afe_design *design, afe_job *job, afe_error *error)
{
    board b;
    shutter s;

    (void)make_rows(&b, design, &design->layout.schedule);
    if (b.schedule->exposure_periods > longest_exposure_periods(&b))
        return afe_fail(
            error,
            "that %s is too long for the RP2040's DMA to count; at this rate it is %.0f s at most",
            AFE_ARG("exposure"), floor(afe_periods_to_s(b.schedule, longest_exposure_periods(&b))));
    return wire_all(&b, error) && find_shutter(&b, &s, error) && write_files(&b, &s, job, error);
}

/* The PIO reads its inputs one cycle before it moves its outputs. The pads get two at least. */
static bool limit(afe_design *design, int64_t clock_hz, afe_error *error)
{
    const afe_board *parts = &design->imager->board;
    const int64_t cycle_ps = (int64_t)1e12 / clock_hz;
    const int64_t pads_ps = 2 * cycle_ps > PADS_PS ? 2 * cycle_ps : PADS_PS;
    const size_t line_bytes =
        parts->sensor->length * parts->format.channel_count * sizeof(uint16_t);

    design->limits.delay_ps[AFE_LATCH] -= cycle_ps + pads_ps;
    design->limits.jitter_ps[AFE_LATCH] = pads_ps;
    if (parts->chip_info->family->is_triggered)
        design->limits.jitter_ps[afe_conversion_pin(design)] = TRIGGER_JITTER_PS;
    if (3 * line_bytes > (size_t)240 * 1024)
        return afe_fail(error, "three such lines do not fit into an RP2040's memory");
    return afe_refuse_frames(design, error);
}

/* The RP2040 datasheet, section 4.9. It does not say when the input is held: assumed at once. */
static const char *const adc_params[] = {"bits=12", "reference=3.3V", "sampling_time=10ns",
                                         "conversion_time=1990ns", NULL};

const afe_target afe_rp2040_target = {.name = "rp2040",
                                      .usual_clock_hz = 125e6,
                                      .step_ticks = STEP_CYCLES,
                                      .adc_params = adc_params,
                                      .unjudged_rule = "sampling-time",
                                      .limit = limit,
                                      .can_make = can_make,
                                      .write = write_code};
