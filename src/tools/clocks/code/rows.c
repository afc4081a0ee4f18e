#include "tools/clocks/code/rows.h"

static bool is_reading(const afe_line_rows *rows, const afe_edge *edge)
{
    return rows->has_triggers ? afe_is_trigger(edge) : edge->pin == AFE_LATCH;
}

static bool is_played(const afe_line_rows *rows, const afe_edge *edge, size_t period)
{
    return ((rows->pins & AFE_PIN(edge->pin)) || is_reading(rows, edge)) &&
           afe_edge_is_due(edge, period);
}

static uint64_t levels_after(const afe_line_rows *rows, const afe_edge *edge, uint64_t levels)
{
    const uint64_t pin = rows->pins & AFE_PIN(edge->pin);

    return afe_host_level(rows->design, edge) ? levels | pin : levels & ~pin;
}

static bool are_alike(const afe_line_rows *rows, afe_period_row a, afe_period_row b)
{
    for (size_t i = 0; i < rows->schedule->pattern_periods; i++) {
        AFE_FOR_EACH_EDGE (edge, rows->schedule) {
            if (is_played(rows, edge, a.first_period + i) !=
                is_played(rows, edge, b.first_period + i))
                return false;
        }
    }
    return a.first_levels == b.first_levels;
}

static bool add_run(afe_line_rows *rows, afe_period_row row, size_t count)
{
    afe_run *last = rows->run_count > 0 ? &rows->runs[rows->run_count - 1] : NULL;
    uint32_t index = 0;

    if (last && are_alike(rows, rows->rows[last->row], row)) {
        last->count += (uint32_t)count;
        return true;
    }
    while (index < rows->row_count && !are_alike(rows, rows->rows[index], row))
        index++;
    if (index == AFE_MAX_ROWS || rows->run_count == AFE_MAX_RUNS)
        return false;
    if (index == rows->row_count)
        rows->rows[rows->row_count++] = row;
    rows->runs[rows->run_count++] = (afe_run){index, (uint32_t)count};
    return true;
}

bool afe_slice_line(afe_line_rows *rows, const afe_design *design, const afe_schedule *schedule,
                    uint64_t left_out, bool has_own_adc)
{
    const afe_pins first = afe_host_first_levels(design, schedule);
    const size_t pattern = schedule->pattern_periods;
    const bool has_shutter =
        (schedule->shutter_pin & ~left_out) && schedule->exposure_periods < schedule->line_periods;
    const size_t wait = has_shutter ? schedule->line_periods - pattern : schedule->readout_periods;

    rows->design = design;
    rows->schedule = schedule;
    rows->has_triggers = has_own_adc && design->setup.chip->family->is_triggered;
    rows->pins = first.driven & ~left_out &
                 (rows->has_triggers ? UINT64_MAX << AFE_SENSOR_PIN_BASE : UINT64_MAX);
    rows->row_count = rows->run_count = 0;

    afe_period_row row = {0, first.level & rows->pins};
    for (; row.first_period < wait; row.first_period += pattern) {
        if (!add_run(rows, row, 1))
            return false;
        for (size_t i = 0; i < pattern; i++) {
            AFE_FOR_EACH_EDGE (edge, schedule) {
                if (afe_edge_is_due(edge, row.first_period + i))
                    row.first_levels = levels_after(rows, edge, row.first_levels);
            }
        }
    }
    return add_run(rows, row, (schedule->line_periods - wait) / pattern) &&
           pattern * schedule->edge_count < AFE_MAX_STEPS;
}

void afe_list_steps(const afe_line_rows *rows, size_t row, afe_row_steps *list)
{
    const afe_schedule *schedule = rows->schedule;
    afe_step *step = list->steps;

    *step = (afe_step){.levels = rows->rows[row].first_levels};
    for (size_t i = 0; i < schedule->pattern_periods; i++) {
        AFE_FOR_EACH_EDGE (edge, schedule) {
            const int64_t tick = (int64_t)i * schedule->pixel_ticks + edge->tick;

            if (!is_played(rows, edge, rows->rows[row].first_period + i))
                continue;
            if (tick != step->tick) {
                step[1] = (afe_step){.tick = tick, .levels = step->levels};
                step++;
            }
            step->levels = levels_after(rows, edge, step->levels);
            step->moved |= rows->pins & AFE_PIN(edge->pin);
            step->reading = is_reading(rows, edge) ? edge : step->reading;
        }
    }
    list->count = (size_t)(step - list->steps) + 1;
}

uint32_t afe_shortest_wait(const afe_line_rows *rows)
{
    const afe_schedule *schedule = rows->schedule;
    const size_t waits =
        (schedule->line_periods - schedule->readout_periods) / schedule->pattern_periods;

    return rows->runs[rows->run_count - 1].count - (uint32_t)(waits - 1);
}
