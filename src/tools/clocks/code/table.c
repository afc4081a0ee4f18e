/* A table of port words, one for each tick, for a DMA channel to send. */
#include "tools/clocks/code/rows.h"
#include "tools/clocks/code/source.h"
#include "tools/clocks/code/target.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_ROW_TICKS = 4096, WORDS_ON_A_LINE = 12, RUNS_ON_A_LINE = 8 };

typedef struct table {
    afe_line_rows rows;
    afe_row_steps list;
    afe_pin_order order; /* ends with AFE_LATCH */
    afe_code source;
} table;

static void put_row(table *t, size_t row)
{
    const int64_t ticks = afe_row_ticks(t->rows.schedule);
    const int digits = (int)(t->order.count + 3) / 4;
    const afe_step *step = t->list.steps;

    afe_list_steps(&t->rows, row, &t->list);
    afe_put(&t->source, "    { // row %zu", row);
    for (int64_t tick = 0; tick < ticks; tick++) {
        step += step + 1 < t->list.steps + t->list.count && step[1].tick == tick;

        const uint64_t latch = step->reading && step->tick == tick ? AFE_PIN(AFE_LATCH) : 0;
        afe_put(&t->source, "%s0x%0*" PRIX32 ",", tick % WORDS_ON_A_LINE ? " " : "\n        ",
                digits, afe_port_word(&t->order, step->levels | latch));
    }
    afe_put(&t->source, "\n    },\n");
}

static void fill(table *t, const afe_design *design)
{
    const afe_schedule *schedule = t->rows.schedule;
    afe_code *source = &t->source;

    afe_fill_about(source, design, "//");
    afe_fill_line_macros(source, design);
    afe_fill(source, "words", "%u", design->imager->board.format.words_per_sample);
    afe_fill_frame_macros(source, design);
    afe_go_to(source, "bits");
    for (size_t i = 0; i < t->order.count; i++)
        afe_put(source, "#define CLOCKS_%s (1U << %zu)\n",
                t->order.pins[i] == AFE_LATCH ? "LATCH"
                                              : afe_upper_name(design, t->order.pins[i]).text,
                i);
    afe_fill(source, "idle", "0x%" PRIX32, afe_port_word(&t->order, t->rows.rows[0].first_levels));
    afe_fill(source, "word_bits", "%d", t->order.count <= 8 ? 8 : 16);
    afe_fill(source, "row_ticks", "%" PRId64, afe_row_ticks(schedule));
    afe_go_to(source, "rows");
    for (size_t row = 0; row < t->rows.row_count; row++)
        put_row(t, row);
    afe_fill(source, "exposure", "%s",
             schedule->exposure_periods + schedule->unexposed_periods == schedule->line_periods
                 ? "Raise the last run's count to lengthen the exposure"
                 : "The shutter's pulses are part of them");
    afe_go_to(source, "runs");
    for (size_t i = 0; i < t->rows.run_count; i++)
        afe_put(source, "%s{%" PRIu32 ", %" PRIu32 "},", i % RUNS_ON_A_LINE ? " " : "\n    ",
                t->rows.runs[i].row, t->rows.runs[i].count);
}

static bool write_table(const afe_design *design, afe_job *job, afe_error *error)
{
    const afe_schedule *schedule = &design->layout.schedule;

    if (afe_row_ticks(schedule) > MAX_ROW_TICKS)
        return afe_fail(error, "a row would have %" PRId64 " words; give the DMA's own rate as %s",
                        afe_row_ticks(schedule), AFE_ARG("clock"));

    table *t = malloc(sizeof *t);
    bool done = (t || afe_fail_memory(error)) &&
                (afe_slice_line(&t->rows, design, schedule, 0, false) ||
                 afe_fail(error, "this line has too many different periods for a table")) &&
                afe_code_open(&t->source, job, "clocks.h", afe_template_table_h, error);
    if (done) {
        t->order = afe_order_pins(t->rows.pins | AFE_PIN(AFE_LATCH));
        fill(t, design);
        done = afe_code_close(&t->source, error);
    }
    free(t);
    return done;
}

const afe_target afe_table_target = {.name = "table", .write = write_table};
