/*
 * Logic 2's binary export, versions 0 and 1: a file digital_N.bin for each channel, with the times
 * of its edges. Naming their folder, or one of them, reads them all.
 */
#include "format/bytes.h"
#include "format/capture/format.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum { MAX_CHANNELS = 64, DIGITAL = 0 };

typedef struct channel_file {
    FILE *file;
    uint64_t version;
    uint64_t chunks_left, edges_left;
    double end_s;
    bool is_cut;

    /* The next level, and when it comes; HUGE_VAL for never. */
    bool high;
    double time_s;
} channel_file;

typedef struct file_set {
    channel_file files[MAX_CHANNELS];
    size_t count;
} file_set;

static uint64_t read_uint(channel_file *c, size_t size)
{
    uint8_t bytes[8] = {0};

    c->is_cut |= fread(bytes, size, 1, c->file) != 1;
    return afe_load_uint(bytes, size, false);
}

static double read_double(channel_file *c)
{
    const uint64_t bits = read_uint(c, 8);
    double value = 0;

    memcpy(&value, &bits, sizeof value);
    return value;
}

static void next_edge(afe_capture *capture, channel_file *c)
{
    if (c->edges_left > 0) {
        c->edges_left--;
        c->high = !c->high;
        c->time_s = read_double(c);
    } else if (c->chunks_left > 0) {
        c->chunks_left--;
        c->high = read_uint(c, 4) != 0;
        const double rate_hz = c->version == 1 ? read_double(c) : 0;
        if (rate_hz > 0 && capture->period_s == 0)
            capture->period_s = 1 / rate_hz;
        c->time_s = read_double(c);
        c->end_s = read_double(c);
        c->edges_left = read_uint(c, 8);
    } else {
        c->time_s = HUGE_VAL;
    }
}

static bool restart(afe_capture *capture, channel_file *c, afe_error *error)
{
    char magic[8] = "";

    *c = (channel_file){.file = c->file};
    if (fseek(c->file, 0, SEEK_SET) != 0 || fread(magic, 8, 1, c->file) != 1 ||
        memcmp(magic, "<SALEAE>", 8) != 0)
        return afe_fail(error, "a digital_N.bin there is no Saleae export");
    c->version = read_uint(c, 4);
    if (read_uint(c, 4) != DIGITAL)
        return afe_fail(error, "it is an analog channel; give a digital_N.bin, or their folder");
    if (c->version > 1)
        return afe_fail(error, "it has version %u of Saleae's format; export CSV",
                        (unsigned)c->version);
    c->chunks_left = c->version == 1 ? read_uint(c, 8) : 1;
    next_edge(capture, c);
    return !c->is_cut || afe_fail(error, "the file ends inside its header");
}

static bool add_file(afe_capture *capture, FILE *file, unsigned number, afe_error *error)
{
    file_set *set = capture->state;
    char name[32];

    snprintf(name, sizeof name, "Channel %u", number);
    set->files[set->count].file = file;
    return restart(capture, &set->files[set->count++], error) &&
           afe_capture_add_channel(capture, "", name, error);
}

static bool open_export(afe_capture *capture, afe_error *error)
{
    const afe_input *input = &capture->input;
    const char *slash = strrchr(input->name, '/');
    const char *base = slash ? slash + 1 : input->name;
    char path[PATH_MAX];

    capture->format_name = "Saleae binary export";
    capture->is_sampled = capture->has_time_base = true;
    if (input->file && strncmp(base, "digital_", 8) != 0)
        return add_file(capture, input->file, 0, error);

    for (unsigned number = 0; number < MAX_CHANNELS; number++) {
        snprintf(path, sizeof path, "%.*s%sdigital_%u.bin",
                 input->file ? (int)(base - input->name) : INT_MAX, input->name,
                 input->file ? "" : "/", number);
        FILE *file = fopen(path, "rb");
        if (!file && errno != ENOENT)
            return afe_fail(error, "digital_%u.bin: %s", number, strerror(errno));
        if (file && !add_file(capture, file, number, error))
            return false;
    }
    if (capture->channel_count == 0 && input->file)
        return add_file(capture, input->file, 0, error);
    return capture->channel_count > 0 ||
           afe_fail(error, "it is a folder with no digital_N.bin from Logic 2");
}

/*
 * Merges the channels by time. It stops where any file is truncated, since the others would go on
 * without that channel's edges.
 */
static bool play(afe_capture *capture, afe_error *error)
{
    file_set *set = capture->state;

    for (size_t i = 0; i < set->count; i++) {
        if (!restart(capture, &set->files[i], error))
            return false;
    }
    while (!capture->is_stopped && !capture->is_cut) {
        size_t next = 0;
        for (size_t i = 1; i < set->count; i++)
            next = set->files[i].time_s < set->files[next].time_s ? i : next;

        channel_file *c = &set->files[next];
        if (c->time_s == HUGE_VAL)
            return afe_capture_advance(
                capture, (long double)fmax(c->end_s, (double)capture->end_ps * 1e-12), error);
        if (!afe_capture_advance(capture, (long double)c->time_s, error)) {
            afe_error_prefix(error, capture->channels[next].name);
            return false;
        }
        afe_capture_set_level(capture, next, c->high);
        next_edge(capture, c);
        capture->is_cut = c->is_cut;
    }
    return true;
}

static void close_export(afe_capture *capture)
{
    const file_set *set = capture->state;

    for (size_t i = 0; i < set->count; i++) {
        if (set->files[i].file != capture->input.file)
            fclose(set->files[i].file);
    }
}

const afe_capture_format afe_saleae_format = {sizeof(file_set), open_export, play, close_export};
