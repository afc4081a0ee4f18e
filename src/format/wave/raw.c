/* Reads the points of a raw file's first transient plot. raw_header.c finds that plot. */
#include "format/wave/raw.h"

#include "format/bytes.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* One variable's binary values. Each has its own buffer, as FastAccess puts them far apart. */
typedef struct column {
    uint64_t first_at, stride;
    size_t size;
    uint64_t buffer_at;
    size_t filled;
    uint8_t buffer[1 << 15];
} column;

typedef struct reader {
    raw_plot plot;
    uint64_t values_at, values_line;
    size_t value_size;
    column time, volts;
    size_t step_count;
    bool is_cut;
} reader;

static uint64_t point_size(const reader *r, size_t value_size)
{
    return sizeof(double) + (r->plot.variable_count - 1) * value_size;
}

/* Some versions of LTspice leave out the flag "double", and then only the file's size tells. */
static bool find_layout(reader *r, afe_error *error)
{
    const raw_plot *p = &r->plot;

    r->values_at = (uint64_t)ftello(p->file);
    r->values_line = p->line;
    const uint64_t bytes = afe_file_size(p->file) - r->values_at;
    const uint64_t wide = point_size(r, sizeof(double));
    const bool fits_doubles = bytes % wide == 0 && bytes / wide == p->point_count;

    r->value_size =
        p->is_ltspice && !p->is_double && !fits_doubles ? sizeof(float) : sizeof(double);
    return !p->is_binary || !p->is_fast_access ||
           (p->point_count > 0 && p->point_count <= bytes / point_size(r, r->value_size)) ||
           afe_fail(error, "it is cut short, which loses whole channels of a FastAccess file");
}

static void place_column(const reader *r, column *c, uint64_t variable)
{
    const uint64_t before = variable == 0 ? 0 : sizeof(double) + (variable - 1) * r->value_size;

    c->size = variable == 0 ? sizeof(double) : r->value_size;
    c->first_at = r->values_at + before * (r->plot.is_fast_access ? r->plot.point_count : 1);
    c->stride = r->plot.is_fast_access ? c->size : point_size(r, r->value_size);
    c->filled = 0;
}

static bool read_binary(const reader *r, column *c, uint64_t point, double *value)
{
    const uint64_t at = c->first_at + point * c->stride;

    if (c->filled == 0 || at + c->size > c->buffer_at + c->filled) {
        const ssize_t count = pread(fileno(r->plot.file), c->buffer, sizeof c->buffer, (off_t)at);
        c->buffer_at = at;
        c->filled = count > 0 ? (size_t)count : 0;
    }
    if (c->filled < c->size)
        return false;
    *value = afe_load_real(c->buffer + (at - c->buffer_at), c->size, false);
    return true;
}

/* At the end of the file, returns false with no error. A point's number precedes its time. */
static bool read_text(raw_plot *p, bool is_time, double *value, afe_error *error)
{
    char *end = p->text;

    do {
        if (!afe_raw_next_line(p) || !strchr(p->text, '\n'))
            return false;
    } while (!p->text[strspn(p->text, " \t\r\n")]);

    if (is_time)
        (void)strtoull(p->text, &end, 10);
    const char *start = end;
    *value = strtod(start, &end);
    return (end > start && !end[strspn(end, " \t\r\n")]) ||
           afe_fail(error, "line %" PRIu64 ": it is not a number", p->line);
}

static bool read_point(reader *r, uint64_t number, uint64_t variable, afe_point *point,
                       afe_error *error)
{
    if (r->plot.is_binary)
        return read_binary(r, &r->time, number, &point->time_s) &&
               read_binary(r, &r->volts, number, &point->volts);
    for (uint64_t i = 0; i < r->plot.variable_count; i++) {
        double value = 0;
        if (!read_text(&r->plot, i == 0, &value, error))
            return false;
        point->time_s = i == 0 ? value : point->time_s;
        point->volts = i == variable ? value : point->volts;
    }
    return true;
}

/* Counts the steps, and gives the points of one to `wave`, unless that is NULL. */
static bool read_points(reader *r, uint64_t variable, size_t step, afe_wave *wave, afe_error *error)
{
    raw_plot *p = &r->plot;
    double last_s = -HUGE_VAL;

    if (fseeko(p->file, (off_t)r->values_at, SEEK_SET) != 0)
        return afe_fail(error, "%s", strerror(errno));
    place_column(r, &r->time, 0);
    place_column(r, &r->volts, variable);
    p->line = r->values_line;
    r->step_count = 1;

    /* An interrupted simulation leaves the count of points at 0, so then read to the end. */
    error->text[0] = '\0';
    for (uint64_t number = 0; number < p->point_count || p->point_count == 0; number++) {
        afe_point point = {0};
        r->is_cut = !read_point(r, number, variable, &point, error);
        if (r->is_cut)
            return !error->text[0];
        /* LTspice's compression marks points by the sign of their time. */
        if (p->is_ltspice)
            point.time_s = fabs(point.time_s) + p->offset_s;
        if (!isfinite(point.time_s) || (point.time_s < last_s && !p->is_stepped))
            return afe_fail(error, "the time goes back at point %" PRIu64, number);
        r->step_count += point.time_s < last_s;
        last_s = point.time_s;
        if (wave && r->step_count == step + 1)
            afe_wave_add_point(wave, point);
    }
    return true;
}

/* The channels are the listed variables of the first step, then those of the next. */
static bool add_channels(afe_wave *wave, const raw_plot *p, size_t step_count, afe_error *error)
{
    char name[sizeof p->variables->name + 32];

    for (size_t i = 0; i < step_count * p->listed_count; i++) {
        snprintf(name, sizeof name, step_count > 1 ? "%s step %zu" : "%s",
                 p->variables[i % p->listed_count].name, i / p->listed_count + 1);
        if (!afe_wave_add_channel(wave, name, error))
            return false;
    }
    return true;
}

static bool select_channel(afe_wave *wave, reader *r, const char *wanted, afe_error *error)
{
    raw_plot *p = &r->plot;
    size_t first_voltage = 0;

    if (r->step_count * p->listed_count > AFE_WAVE_CHANNELS)
        afe_raw_drop_currents(p);
    while (first_voltage < p->listed_count && !p->variables[first_voltage].is_voltage)
        first_voltage++;
    if (p->listed_count == 0 || (first_voltage == p->listed_count && !wanted))
        return afe_fail(error, "it has no voltages");
    return add_channels(wave, p, r->step_count, error) &&
           afe_wave_select_channel(wave, wanted, first_voltage, error);
}

static void describe(afe_wave *wave, const reader *r)
{
    const raw_plot *p = &r->plot;
    afe_error *line = &wave->read_as;

    afe_error_set(line, "%s", wave->names[wave->channel]);
    if (r->step_count > 1)
        afe_error_append(line, " of %zu", r->step_count);
    if (wave->channel_count > 1)
        afe_error_append(
            line, " (or %s, with " AFE_ARG("channel") ")",
                                           wave->names[(wave->channel + 1) % wave->channel_count]);
    afe_error_append(line, "; the transient analysis of %s raw file",
                     p->is_ltspice ? "an LTspice" : "a SPICE");
    if (p->is_binary)
        afe_error_append(line, ", in %zu-bit floats", 8 * r->value_size);
}

bool afe_wave_read_raw(afe_wave *wave, const afe_input *input, const char *channel,
                       afe_error *error)
{
    reader *r = calloc(1, sizeof *r);
    if (!r)
        return afe_fail_memory(error);

    raw_plot *p = &r->plot;
    p->file = input->file;
    p->is_ltspice = p->is_utf16 = input->head[3] == '\0'; /* with a byte-order mark or not */
    r->step_count = 1;
    const bool done = afe_raw_find_transient(p, error) && find_layout(r, error) &&
                      (!p->is_stepped || read_points(r, 0, 0, NULL, error)) &&
                      select_channel(wave, r, channel, error) &&
                      read_points(r, p->variables[wave->channel % p->listed_count].index,
                                  wave->channel / p->listed_count, wave, error);
    wave->is_cut = r->is_cut;
    if (done)
        describe(wave, r);
    free(r);
    return done;
}
