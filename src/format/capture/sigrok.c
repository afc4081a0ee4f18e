/* sigrok sessions: a ZIP archive with an INI file, and the samples in one piece or in chunks. */
#include "base/quantity.h"
#include "format/archive.h"
#include "format/capture/format.h"

#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PROBES = 64, MAX_GIB = 256, BLOCK = 1 << 16 };

typedef struct session {
    afe_archive archive;
    char samples_name[64];
    size_t unit_size;
    double rate_hz;
    char names[MAX_PROBES][64];
    size_t signals[MAX_PROBES];
    uint64_t probes;

    uint8_t block[BLOCK];
    size_t filled;
    uint64_t sample, levels;
} session;

/* sigrok's rates are whole hertz, and it reads their prefixes in either case: mHz is MHz. */
static double parse_rate_hz(const char *text)
{
    char copy[64];
    double rate_hz = 0;
    afe_error ignored;

    snprintf(copy, sizeof copy, "%s", text);
    for (char *c = copy; *c; c++)
        *c = (char)(*c == 'm' || *c == 'g' ? toupper(*c) : *c);
    return afe_parse_quantity(copy, "Hz", &rate_hz, &ignored) ? rate_hz : 0;
}

static int on_ini_key(void *context, const char *section, const char *key, const char *value)
{
    session *s = context;
    const unsigned long probe = strncmp(key, "probe", 5) == 0 ? strtoul(key + 5, NULL, 10) : 0;

    if (strcmp(section, "device 1") != 0)
        return 1;
    if (strcmp(key, "capturefile") == 0)
        snprintf(s->samples_name, sizeof s->samples_name, "%s", value);
    if (strcmp(key, "unitsize") == 0)
        s->unit_size = strtoul(value, NULL, 10);
    if (strcmp(key, "samplerate") == 0)
        s->rate_hz = parse_rate_hz(value);
    if (probe >= 1 && probe <= MAX_PROBES)
        snprintf(s->names[probe - 1], sizeof s->names[0], "%s", value);
    return 1;
}

static bool read_metadata(session *s, afe_error *error)
{
    size_t length = 0;

    if (!afe_archive_select(&s->archive, "metadata"))
        return afe_fail(error, "it is a ZIP archive %s",
                        s->archive.is_cut ? "that is cut short before its channels' names"
                                          : "but no sigrok session");
    if (!afe_archive_read(&s->archive, s->block, BLOCK - 1, &length, error))
        return false;
    if (s->archive.is_cut && s->archive.stored_left > 0)
        return afe_fail(error, "it is cut short in its channels' names");

    /* Old sessions indent some keys, which inih would take to continue the line before. */
    for (size_t i = 1; i < length; i++)
        s->block[i] = s->block[i - 1] == '\n' && s->block[i] == ' ' ? '\n' : s->block[i];
    if (ini_parse_string((const char *)s->block, on_ini_key, s) != 0)
        return afe_fail(error, "its metadata is damaged");
    if (!s->samples_name[0])
        return afe_fail(error, "it has no logic channels, only analog ones");
    return (s->unit_size >= 1 && s->unit_size <= MAX_PROBES / 8) ||
           afe_fail(error, "its samples have %zu bytes; save 64 channels at most", s->unit_size);
}

static bool open_session(afe_capture *capture, afe_error *error)
{
    session *s = capture->state;

    if (!afe_archive_open(&s->archive, capture->input.file, error) || !read_metadata(s, error))
        return false;
    if (afe_archive_unpacked_bytes(&s->archive) > 0x1p30 * MAX_GIB)
        return afe_fail(error, "it unpacks to over %d GiB; save a part of it", MAX_GIB);

    for (size_t probe = 0; probe < 8 * s->unit_size; probe++) {
        s->signals[probe] = capture->signal_count;
        s->probes |= (uint64_t)(s->names[probe][0] != '\0') << probe;
        if (s->names[probe][0] && !afe_capture_add_channel(capture, "", s->names[probe], error))
            return false;
    }
    capture->format_name = "sigrok session";
    capture->is_sampled = true;
    capture->has_time_base = s->rate_hz > 0;
    capture->period_s = s->rate_hz > 0 ? 1 / s->rate_hz : 0;
    return true;
}

static bool advance_to_sample(afe_capture *capture, uint64_t sample, afe_error *error)
{
    return afe_capture_advance(
        capture, (long double)sample * (long double)afe_capture_tick_s(capture), error);
}

/* A sample may straddle two blocks, so what is left over stays for the next. */
static bool play_block(afe_capture *capture, afe_error *error)
{
    session *s = capture->state;
    size_t at = 0;

    for (; at + s->unit_size <= s->filled; at += s->unit_size, s->sample++) {
        uint64_t levels = 0;
        for (size_t i = 0; i < s->unit_size; i++)
            levels |= (uint64_t)s->block[at + i] << 8 * i;

        uint64_t changed = s->probes & (s->sample == 0 ? UINT64_MAX : levels ^ s->levels);
        if (changed && !advance_to_sample(capture, s->sample, error))
            return false;
        for (s->levels = levels; changed; changed &= changed - 1)
            afe_capture_set_level(capture, s->signals[__builtin_ctzll(changed)],
                                  (levels & changed & -changed) != 0);
    }
    s->filled -= at;
    memmove(s->block, s->block + at, s->filled);
    return true;
}

static bool play_member(afe_capture *capture, afe_error *error)
{
    session *s = capture->state;

    for (size_t length = 1; length > 0 && !capture->is_stopped;) {
        if (!afe_archive_read(&s->archive, s->block + s->filled, BLOCK - s->filled, &length, error))
            return false;
        s->filled += length;
        if (!play_block(capture, error))
            return false;
    }
    return true;
}

static bool play(afe_capture *capture, afe_error *error)
{
    session *s = capture->state;
    char name[96];

    s->sample = s->filled = 0;
    for (unsigned chunk = 0; !capture->is_stopped; chunk++) {
        snprintf(name, sizeof name, "%s%s%.0u", s->samples_name, chunk > 0 ? "-" : "", chunk);
        const bool exists = afe_archive_select(&s->archive, name);
        if (!exists && chunk > 0)
            break;
        if (exists && !play_member(capture, error))
            return false;
    }
    capture->is_cut = s->archive.is_cut;
    return s->sample > 0 ? advance_to_sample(capture, s->sample, error)
                         : afe_fail(error, "it has no samples");
}

static void close_session(afe_capture *capture)
{
    afe_archive_close(&((session *)capture->state)->archive);
}

const afe_capture_format afe_sigrok_format = {sizeof(session), open_session, play, close_session};
