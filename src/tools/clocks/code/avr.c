/*
 * A sketch for the Arduino Uno, whose clocks come from assembly that is counted to the cycle. A
 * step begins by writing the port, and takes its sample next. All other work goes into the cycles
 * that are left over.
 */
#include "tools/clocks/code/rows.h"
#include "tools/clocks/code/source.h"
#include "tools/clocks/code/target.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

/* The cycles of the macros in templates/avr.h.in. */
enum { STEP_CYCLES = 8, PINS_CYCLES = 2, LOOP_CYCLES = 6 };

/* What the stack and Serial leave of 2 KB. A port has six pins on the Uno's header. */
enum { MAX_SAMPLES = 768, PORT_PINS = 6 };

enum { ADC_DIVIDER = 16, MAX_TASKS = 3 };

/* The count of a loop has 24 bits. */
#define MAX_REPEATS 0xFFFFFFU

typedef struct task {
    char text[40];
    int64_t cycles;
} task;

typedef struct sketch {
    const afe_design *design;
    afe_line_rows rows;
    afe_row_steps list;
    afe_pin_order order;
    afe_code *source;      /* NULL to find out only whether there is time */
    task tasks[MAX_TASKS]; /* waiting for spare cycles, in order */
    size_t task_count;
    task next_count; /* loads the next loop's counter; it has no cycles once that is done */
} sketch;

#define PUT(s, ...) ((s)->source ? afe_put((s)->source, __VA_ARGS__) : (void)0)

static void add_task(sketch *s, const char *text, int64_t cycles)
{
    task *t = &s->tasks[s->task_count++];

    snprintf(t->text, sizeof t->text, "%s", text);
    t->cycles = cycles;
}

/* Fills some cycles with the tasks that fit, and then with a wait. */
static void spend(sketch *s, int64_t cycles)
{
    size_t done = 0;

    for (; done < s->task_count && s->tasks[done].cycles <= cycles; done++) {
        PUT(s, " %s", s->tasks[done].text);
        cycles -= s->tasks[done].cycles;
    }
    s->task_count -= done;
    memmove(s->tasks, s->tasks + done, s->task_count * sizeof *s->tasks);
    if (s->next_count.cycles > 0 && s->next_count.cycles <= cycles) {
        PUT(s, " %s", s->next_count.text);
        cycles -= s->next_count.cycles;
        s->next_count.cycles = 0;
    }
    if (cycles > 0)
        PUT(s, " WAIT(%" PRId64 ")", cycles);
}

/* Returns the cycles that it takes at once. */
static int64_t put_reading(sketch *s)
{
    if (s->rows.has_triggers) {
        PUT(s, " CONVERT");
        add_task(s, "STORE_ADC(0)", 4);
        add_task(s, "STORE_ADC(1)", 4);
        return 3;
    }
    PUT(s, " LATCH");
    add_task(s, "JOIN", 3);
    add_task(s, "STORE", 2);
    if (s->design->imager->board.format.words_per_sample == 1)
        add_task(s, "STORE_ZERO", 2);
    return 2;
}

static bool is_loop(const sketch *s, size_t run)
{
    return run + 1 == s->rows.run_count || s->rows.runs[run].count > 1;
}

/* Runs take turns with two counters, in the registers from these on, so that each can load the next
 * one's. */
static int counter_of(size_t run)
{
    return run % 2 ? 19 : 16;
}

static task count_task(const sketch *s, size_t run)
{
    task t = {.cycles = 3};

    if (run + 1 == s->rows.run_count)
        snprintf(t.text, sizeof t.text, "COUNT_WAITS(%d)", counter_of(run));
    else
        snprintf(t.text, sizeof t.text, "COUNT(%d, %" PRIu32 ")", counter_of(run),
                 s->rows.runs[run].count);
    return t;
}

static bool put_step(sketch *s, const afe_step *step, int64_t cycles)
{
    PUT(s, "        /* %4" PRId64 " */ PINS(0x%02" PRIX32 ")", step->tick,
        afe_port_word(&s->order, step->levels));
    cycles -= PINS_CYCLES;
    if (step->reading && s->task_count > 0)
        return false;
    if (step->reading)
        cycles -= put_reading(s);
    if (cycles < 0)
        return false;
    spend(s, cycles);
    PUT(s, "\n");
    return true;
}

static bool put_run(sketch *s, size_t run)
{
    const int64_t end = afe_row_ticks(s->rows.schedule) - (is_loop(s, run) ? LOOP_CYCLES : 0);
    const afe_row_steps *list = &s->list;

    if (run + 1 < s->rows.run_count && is_loop(s, run + 1))
        s->next_count = count_task(s, run + 1);
    afe_list_steps(&s->rows, s->rows.runs[run].row, &s->list);
    PUT(s, "\n%s", is_loop(s, run) ? "        LOOP\n" : "");
    for (size_t i = 0; i < list->count; i++) {
        const int64_t next = i + 1 < list->count ? list->steps[i + 1].tick : end;

        if (!put_step(s, &list->steps[i], next - list->steps[i].tick))
            return false;
    }
    if (is_loop(s, run))
        PUT(s, "        REPEAT(%d)\n", counter_of(run));
    return s->task_count == 0 && s->next_count.cycles == 0;
}

static bool put_line(sketch *s, const afe_design *design, const afe_schedule *schedule)
{
    s->design = design;
    s->task_count = 0;
    s->next_count.cycles = 0;
    if (!afe_slice_line(&s->rows, design, schedule, 0, true))
        return false;
    s->order = afe_order_pins(s->rows.pins);
    if (is_loop(s, 0))
        PUT(s, "        %s\n", count_task(s, 0).text);
    for (size_t run = 0; run < s->rows.run_count; run++) {
        if (!put_run(s, run))
            return false;
    }
    return true;
}

static bool can_make(void *design, const afe_schedule *schedule)
{
    sketch s;

    s.source = NULL;
    return put_line(&s, design, schedule);
}

/* The pins of a front end. Its data bus is on pins 2 to 9, since 0 and 1 are the UART's. */
static const struct serial_pin {
    const char *macro;
    unsigned number;
} serial_pins[] = {[AFE_LINE_LOAD] = {"LOAD", 10},
                   [AFE_LINE_CLOCK] = {"SERIAL_CLOCK", 13},
                   [AFE_LINE_DATA] = {"SERIAL_DATA", 11},
                   [AFE_LINE_ENABLE] = {"ENABLE", 12}};

static unsigned bus_pin(unsigned bit)
{
    return bit < 2 ? 8 + bit : bit;
}

enum { FIRST_PORT_B_PIN = 8, FIRST_PORT_C_PIN = 14 };

/* As the Uno's header numbers it, with A0 as 14. 0 if it is not wired. */
static unsigned uno_pin(const sketch *s, unsigned pin)
{
    const afe_host *host = &s->design->imager->board.host;

    for (unsigned i = 0; i < s->order.count; i++) {
        if (s->order.pins[i] == pin)
            return (s->rows.has_triggers ? FIRST_PORT_B_PIN : FIRST_PORT_C_PIN) + i;
    }
    if (s->rows.has_triggers)
        return 0;
    if (host->data_pins & AFE_PIN(pin))
        return bus_pin(pin - (unsigned)__builtin_ctzll(host->data_pins));
    for (size_t line = 0; line < AFE_COUNT(serial_pins); line++) {
        if (host->line_pins[line] == AFE_PIN(pin))
            return serial_pins[line].number;
    }
    return 0;
}

static void put_wire(afe_code *source, unsigned number, const char *name)
{
    if (number >= FIRST_PORT_C_PIN)
        afe_put(source, "//     A%u  (PC%u)  %s\n", number - FIRST_PORT_C_PIN,
                number - FIRST_PORT_C_PIN, name);
    else
        afe_put(source, "//     %-2u  (P%c%u)  %s\n", number, number < FIRST_PORT_B_PIN ? 'D' : 'B',
                number % 8, name);
}

static void fill_header(sketch *s, afe_code *source)
{
    const afe_design *design = s->design;
    const afe_schedule *schedule = &design->layout.schedule;
    const afe_pin_order all = afe_order_pins(~AFE_PIN(AFE_LATCH));
    const uint64_t *lines = design->imager->board.host.line_pins;

    afe_fill_about(source, design, "//");
    afe_go_to(source, "wiring");
    for (size_t i = 0; i < all.count; i++) {
        if (uno_pin(s, all.pins[i]) > 0)
            put_wire(source, uno_pin(s, all.pins[i]),
                     afe_design_pin_name(design, all.pins[i]).text);
    }
    if (s->rows.has_triggers)
        put_wire(source, FIRST_PORT_C_PIN, design->setup.sensor->analog_pins[0]);
    afe_fill_line_macros(source, design);
    afe_fill(source, "exposure", "%zu", schedule->exposure_periods);
    afe_fill(source, "shortest", "%zu", schedule->shortest_exposure_periods);
    afe_fill_frame_macros(source, design);
    afe_fill(source, "port", "#define CLOCKS_PORT PORT%c\n#define CLOCKS_DDR DDR%c\n",
             s->rows.has_triggers ? 'B' : 'C', s->rows.has_triggers ? 'B' : 'C');
    afe_put(source, "#define CLOCKS_PINS 0x%02X\n#define CLOCKS_IDLE_LEVELS 0x%02" PRIX32 "\n",
            (1U << s->order.count) - 1, afe_port_word(&s->order, s->rows.rows[0].first_levels));
    for (size_t line = 0; line < AFE_COUNT(serial_pins); line++) {
        if (lines[line])
            afe_put(source, "#define CLOCKS_%s_PIN %u\n", serial_pins[line].macro,
                    uno_pin(s, (unsigned)__builtin_ctzll(lines[line])));
    }
    afe_fill(source, "pattern", "%zu", schedule->pattern_periods);
    afe_fill(source, "waits", "%" PRIu32, afe_shortest_wait(&s->rows));
    afe_go_to(source, "steps");
    s->source = source;
    (void)put_line(s, design, schedule);
}

typedef struct sketch_name {
    char text[80];
    bool is_folders;
} sketch_name;

/* The Arduino IDE wants a sketch to have the name of its folder. */
static sketch_name name_sketch(const afe_job *job)
{
    char real[PATH_MAX];
    const char *base = realpath(job->folder->name, real) ? strrchr(real, '/') + 1 : "";
    size_t length = 0;
    sketch_name name;

    while (isalnum((unsigned char)base[length]) ||
           (length > 0 && base[length] && strchr("_-.", base[length])))
        length++;
    name.is_folders = length > 0 && length < 64 && base[length] == '\0';
    snprintf(name.text, sizeof name.text, "%.63s.ino", name.is_folders ? base : "clocks");
    return name;
}

static void warn(const afe_design *design, const afe_job *job, afe_findings *findings)
{
    static const afe_rule other_name = {
        "sketch-name", AFE_SEVERITY_WARNING, NULL,
        "the Arduino IDE wants a sketch named as its folder, and no sketch can have this folder's "
        "name",
        "Rename the folder to 'clocks', or choose a name of letters, digits and underscores."};

    (void)design;
    if (!name_sketch(job).is_folders)
        afe_flag(findings, &other_name, AFE_NO_TIME);
}

static bool write_sketch(const afe_design *design, afe_job *job, afe_error *error)
{
    afe_code source;
    const sketch_name name = name_sketch(job);
    sketch s;

    s.source = NULL;
    (void)put_line(&s, design, &design->layout.schedule);
    if (s.rows.runs[s.rows.run_count - 1].count > MAX_REPEATS)
        return afe_fail(error, "that %s is too long for the sketch to count", AFE_ARG("exposure"));

    if (!afe_code_open(&source, job, name.text, afe_template_avr_ino, error) ||
        !afe_code_close(&source, error) ||
        !afe_code_open(&source, job, "clocks.h", afe_template_avr_h, error))
        return false;
    fill_header(&s, &source);
    return afe_code_close(&source, error);
}

static bool limit(afe_design *design, int64_t clock_hz, afe_error *error)
{
    const afe_board *parts = &design->imager->board;
    const int64_t cycle_ps = (int64_t)1e12 / clock_hz;
    const size_t readings = MAX_SAMPLES / parts->format.channel_count;
    const int pins =
        __builtin_popcountll(afe_clocked_pins(design)) - parts->chip_info->family->is_triggered;
    afe_host_limits *limits = &design->limits;

    if (pins > PORT_PINS)
        return afe_fail(error, "these parts have %d clocks, and a port of the Uno has %d pins",
                        pins, PORT_PINS);
    limits->stride = afe_round_up(parts->sensor->length, readings) / readings;
    if (parts->chip_info->family->is_triggered) {
        /*
         * A conversion starts with the ADC's next clock. One cycle more keeps the next trigger out
         * of the cycle in which it ends, where that trigger could be lost.
         */
        limits->delay_ps[afe_conversion_pin(design)] += 3 * cycle_ps;
        limits->jitter_ps[afe_conversion_pin(design)] = (ADC_DIVIDER + 1) * cycle_ps;
    } else if (parts->format.word_bits != 8) {
        return afe_fail(error, "the sketch reads a bus of 8 bits, and the %s has %u in this mode",
                        parts->chip->part->name, parts->format.word_bits);
    }
    /* The two halves of the bus are read just after the port is written, through a synchronizer. */
    limits->delay_ps[AFE_LATCH] -= cycle_ps;
    limits->jitter_ps[AFE_LATCH] = 3 * cycle_ps;
    return afe_refuse_frames(design, error);
}

/* The ATmega328P datasheet, "ADC Conversion Time": held after 1.5 of 13 clocks, here of 1 MHz. */
static const char *const adc_params[] = {"bits=10", "reference=5V", "sampling_time=1.5us",
                                         "conversion_time=11.5us", NULL};

const afe_target afe_avr_target = {.name = "avr",
                                   .usual_clock_hz = 16e6,
                                   .step_ticks = STEP_CYCLES,
                                   .choices = {.has_no_shutter = true, .starts_with_reading = true},
                                   .may_skip_pixels = true,
                                   .has_one_clock = true,
                                   .adc_params = adc_params,
                                   .limit = limit,
                                   .can_make = can_make,
                                   .write = write_sketch,
                                   .warn = warn};
