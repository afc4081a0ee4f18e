/*
 * Logic 2's binary export, versions 0 and 1: a file digital_N.bin for each channel, with the times
 * of its edges. Naming their folder, or one of them, reads them all.
 */
#include "format/capture/format.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum { MOST_CHANNELS = 64, DIGITAL = 0 };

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
    channel_file files[MOST_CHANNELS];
    size_t count;
} file_set;

static uint64_t read_whole(channel_file *c, size_t size)
{
    uint8_t bytes[8] = {0};
    uint64_t value = 0;

    c->is_cut |= fread(bytes, size, 1, c->file) != 1;
    while (size-- > 0)
        value = value << 8 | bytes[size];
    return value;
}

static double read_double(channel_file *c)
{
    const uint64_t bits = read_whole(c, 8);
    double value = 0;

    memcpy(&value, &bits, sizeof value);
    return value;
}

static void advance(afe_capture *capture, channel_file *c)
{
    if (c->edges_left > 0) {
        c->edges_left--;
        c->high = !c->high;
        c->time_s = read_double(c);
    } else if (c->chunks_left > 0) {
        c->chunks_left--;
        c->high = read_whole(c, 4) != 0;
        const double rate_hz = c->version == 1 ? read_double(c) : 0;
        if (rate_hz > 0 && capture->period_s == 0)
            capture->period_s = 1 / rate_hz;
        c->time_s = read_double(c);
        c->end_s = read_double(c);
        c->edges_left = read_whole(c, 8);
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
    c->version = read_whole(c, 4);
    if (read_whole(c, 4) != DIGITAL)
        return afe_fail(error, "it is an analog channel; give a digital_N.bin, or their folder");
    if (c->version > 1)
        return afe_fail(error, "it has version %u of Saleae's format; export CSV",
                        (unsigned)c->version);
    c->chunks_left = c->version == 1 ? read_whole(c, 8) : 1;
    advance(capture, c);
    return !c->is_cut || afe_fail(error, "the file ends inside its header");
}

static bool add_file(afe_capture *capture, FILE *file, unsigned number, afe_error *error)
{
    file_set *e = capture->state;
    char name[32];

    snprintf(name, sizeof name, "Channel %u", number);
    e->files[e->count].file = file;
    return restart(capture, &e->files[e->count++], error) &&
           afe_capture_add(capture, "", name, error);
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

    for (unsigned number = 0; number < MOST_CHANNELS; number++) {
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

/* Past a cut in one channel, the others would show clocks with its edges missing. */
static bool play(afe_capture *capture, afe_error *error)
{
    file_set *e = capture->state;

    for (size_t i = 0; i < e->count; i++) {
        if (!restart(capture, &e->files[i], error))
            return false;
    }
    while (!capture->is_stopped && !capture->is_cut) {
        size_t next = 0;
        for (size_t i = 1; i < e->count; i++)
            next = e->files[i].time_s < e->files[next].time_s ? i : next;

        channel_file *c = &e->files[next];
        if (c->time_s == HUGE_VAL)
            return afe_capture_move(
                capture, (long double)fmax(c->end_s, (double)capture->end_ps * 1e-12), error);
        if (!afe_capture_move(capture, (long double)c->time_s, error)) {
            afe_error_prefix(error, capture->channels[next].name);
            return false;
        }
        afe_capture_set_level(capture, next, c->high);
        advance(capture, c);
        capture->is_cut = c->is_cut;
    }
    return true;
}

static void close_export(afe_capture *capture)
{
    const file_set *e = capture->state;

    for (size_t i = 0; i < e->count; i++) {
        if (e->files[i].file != capture->input.file)
            fclose(e->files[i].file);
    }
}

const afe_capture_format afe_saleae_format = {sizeof(file_set), open_export, play, close_export};
