#include "format/wave/raw.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_UTF8_BYTES = 3 };

static char *put_utf8(char *to, unsigned unit)
{
    if (unit >= 0x800) {
        *to++ = (char)(0xE0 | unit >> 12);
        *to++ = (char)(0x80 | (unit >> 6 & 0x3F));
    } else if (unit >= 0x80) {
        *to++ = (char)(0xC0 | unit >> 6);
    }
    *to++ = (char)(unit >= 0x80 ? 0x80 | (unit & 0x3F) : unit);
    return to;
}

/* afe_text would read ahead, and so lose the place where binary values start. */
bool afe_raw_next_line(raw_plot *p)
{
    char *to = p->text;
    uint8_t bytes[2];

    p->line++;
    if (!p->is_utf16)
        return fgets(p->text, sizeof p->text, p->file) != NULL;
    for (unsigned unit = 0; unit != '\n' && to < p->text + sizeof p->text - MAX_UTF8_BYTES &&
                            fread(bytes, sizeof bytes, 1, p->file) == 1;) {
        unit = bytes[0] | (unsigned)bytes[1] << 8;
        to = put_utf8(to, unit);
    }
    *to = '\0';
    return to > p->text;
}

static const char *value_after(const raw_plot *p, const char *key)
{
    return strncmp(p->text, key, strlen(key)) == 0 ? p->text + strlen(key) : NULL;
}

void afe_raw_drop_currents(raw_plot *p)
{
    size_t kept = 0;

    for (size_t i = 0; i < p->listed_count; i++) {
        if (p->variables[i].is_voltage)
            p->variables[kept++] = p->variables[i];
    }
    p->listed_count = kept;
}

/* LTspice saves every node and every branch, unless it is told otherwise. */
static bool read_variables(raw_plot *p, afe_error *error)
{
    bool takes_currents = true;
    char type[32];

    for (raw_variable v = {0}; v.index < p->variable_count; v.index++) {
        if (!afe_raw_next_line(p) || sscanf(p->text, "%*s %255s %31s", v.name, type) != 2)
            return afe_fail(error, "line %" PRIu64 ": a variable needs a number, a name and a type",
                            p->line);
        if (v.index == 0)
            p->is_transient = strcmp(type, "time") == 0 && !p->is_complex;
        if (v.index == 0 || !p->is_transient)
            continue;
        if (takes_currents && p->listed_count == AFE_WAVE_CHANNELS) {
            takes_currents = false;
            afe_raw_drop_currents(p);
        }
        v.is_voltage = strcmp(type, "voltage") == 0;
        if (!v.is_voltage && !takes_currents)
            continue;
        if (p->listed_count == AFE_WAVE_CHANNELS)
            return afe_fail(error, "it has more than %d channels; save fewer", AFE_WAVE_CHANNELS);
        p->variables[p->listed_count++] = v;
    }
    return true;
}

static void read_key(raw_plot *p)
{
    if (value_after(p, "Flags:")) {
        p->is_complex = strstr(p->text, "complex") != NULL;
        p->is_double = strstr(p->text, "double") != NULL;
        p->is_stepped = strstr(p->text, "stepped") != NULL;
        p->is_fast_access = strstr(p->text, "FastAccess") || strstr(p->text, "fastaccess");
    }
    if (value_after(p, "Command:") && strstr(p->text, "LTspice"))
        p->is_ltspice = true;
    if (value_after(p, "Offset:"))
        p->offset_s = strtod(value_after(p, "Offset:"), NULL);
    if (value_after(p, "No. Variables:") && !p->is_transient)
        p->variable_count = strtoull(value_after(p, "No. Variables:"), NULL, 10);
    if (value_after(p, "No. Points:"))
        p->point_count = strtoull(value_after(p, "No. Points:"), NULL, 10);
}

bool afe_raw_find_transient(raw_plot *p, afe_error *error)
{
    if (fseek(p->file, 0, SEEK_SET) != 0)
        return afe_fail(error, "%s", strerror(errno));
    while (afe_raw_next_line(p)) {
        read_key(p);
        if (value_after(p, "Variables:") && !p->is_transient && !read_variables(p, error))
            return false;

        p->is_binary = value_after(p, "Binary:") != NULL;
        if (p->is_transient && (p->is_binary || value_after(p, "Values:")))
            return true;
        const uint64_t bytes = p->point_count * p->variable_count * (p->is_complex ? 16 : 8);
        if (p->is_binary && (bytes > INT64_MAX || fseeko(p->file, (off_t)bytes, SEEK_CUR) != 0))
            break;
    }
    return afe_fail(error, p->is_transient ? "it is cut short before its values"
                                           : "it has no transient analysis");
}
