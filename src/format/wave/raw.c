/* ngspice's raw file, as text or binary. Of its plots, the first transient one is read. */
#include "format/wave/wave.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct plot {
    FILE *file;
    uint64_t line;
    char text[1024];

    uint64_t variables, points;
    bool is_complex, is_transient, is_binary;
    size_t first_voltage;
} plot;

static bool next_line(plot *p)
{
    p->line++;
    return fgets(p->text, sizeof p->text, p->file) != NULL;
}

static const char *value_after(const plot *p, const char *key)
{
    return strncmp(p->text, key, strlen(key)) == 0 ? p->text + strlen(key) : NULL;
}

static bool read_variables(afe_wave *wave, plot *p, afe_error *error)
{
    char name[256];
    char type[32];

    p->first_voltage = SIZE_MAX;
    for (uint64_t i = 0; i < p->variables; i++) {
        if (!next_line(p) || sscanf(p->text, "%*s %255s %31s", name, type) != 2)
            return afe_fail(error, "line %" PRIu64 ": a variable needs a number, a name and a type",
                            p->line);
        p->is_transient = i == 0 ? strcmp(type, "time") == 0 && !p->is_complex : p->is_transient;
        if (i == 0 || !p->is_transient)
            continue;
        if (strcmp(type, "voltage") == 0 && p->first_voltage == SIZE_MAX)
            p->first_voltage = wave->channel_count;
        if (!afe_wave_add_channel(wave, name, error))
            return false;
    }
    return true;
}

/* Stops at the values of the first transient plot. The others are passed over. */
static bool find_transient(afe_wave *wave, plot *p, afe_error *error)
{
    while (next_line(p)) {
        if (value_after(p, "Flags:"))
            p->is_complex = strstr(p->text, "complex") != NULL;
        if (value_after(p, "No. Variables:") && !p->is_transient)
            p->variables = strtoull(value_after(p, "No. Variables:"), NULL, 10);
        if (value_after(p, "No. Points:"))
            p->points = strtoull(value_after(p, "No. Points:"), NULL, 10);
        if (value_after(p, "Variables:") && !p->is_transient && !read_variables(wave, p, error))
            return false;

        p->is_binary = value_after(p, "Binary:") != NULL;
        if (p->is_transient && (p->is_binary || value_after(p, "Values:")))
            return true;
        const uint64_t bytes = p->points * p->variables * (p->is_complex ? 16 : 8);
        if (p->is_binary && (bytes > INT64_MAX || fseeko(p->file, (off_t)bytes, SEEK_CUR) != 0))
            break;
    }
    return afe_fail(error, "it has no transient analysis");
}

/*
 * At the end of the file, returns false with no error. In text, a point's first value follows the
 * point's number.
 */
static bool read_value(plot *p, bool is_first, double *value, afe_error *error)
{
    char *end = p->text;

    if (p->is_binary)
        return fread(value, sizeof *value, 1, p->file) == 1;
    do {
        if (!next_line(p) || !strchr(p->text, '\n'))
            return false;
    } while (!p->text[strspn(p->text, " \t\r\n")]);

    if (is_first)
        (void)strtoull(p->text, &end, 10);
    const char *start = end;
    *value = strtod(start, &end);
    return (end > start && !end[strspn(end, " \t\r\n")]) ||
           afe_fail(error, "line %" PRIu64 ": it is not a number", p->line);
}

bool afe_wave_read_raw(afe_wave *wave, const afe_input *input, const char *channel,
                       afe_error *error)
{
    plot p = {.file = input->file};

    if (fseek(p.file, 0, SEEK_SET) != 0)
        return afe_fail(error, "%s", strerror(errno));
    if (!find_transient(wave, &p, error) ||
        !afe_wave_select_channel(wave, channel, p.first_voltage, error))
        return false;

    /* An interrupted simulation leaves the count of points at 0, so then read to the end. */
    error->text[0] = '\0';
    for (uint64_t point = 0; point < p.points || p.points == 0; point++) {
        afe_point sample = {0};
        for (uint64_t i = 0; i < p.variables; i++) {
            double value = 0;
            wave->is_cut = !read_value(&p, i == 0, &value, error);
            if (wave->is_cut)
                return !error->text[0];
            sample.time_s = i == 0 ? value : sample.time_s;
            sample.volts = i == wave->channel + 1 ? value : sample.volts;
        }
        if (!isfinite(sample.time_s) || (wave->count > 0 && sample.time_s < wave->end_s))
            return afe_fail(error, "the time goes back at point %" PRIu64, point);
        afe_wave_add_point(wave, sample);
    }
    return true;
}
