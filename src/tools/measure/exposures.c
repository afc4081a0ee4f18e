#include "tools/measure/exposures.h"

#include "catalog/catalog.h"
#include "model/sensor/sensor.h"

#include <stdlib.h>
#include <string.h>

enum {
    MIN_PIXELS = 16,
    MIN_LINES_ASPECT = 8 /* a picture this many times as wide as high is taken for lines */
};

typedef struct reader {
    afe_exposures *result;
    const afe_measure_request *request;
    const afe_sensor_layout *layout; /* of a linear sensor, or NULL */
    size_t pair_capacity;

    /* Of one exposure, as the first file gives them. */
    size_t width, height;
    afe_area active, unlit;

    /* An exposure's active pixels, and then its unlit ones. The first waits for its partner. */
    float *held[2];
    bool is_waiting;
} reader;

static size_t pixels_in(const afe_area *area)
{
    return area->width * area->height;
}

static bool has_lines(const reader *r, const afe_frame *frame)
{
    const afe_measure_request *request = r->request;

    if (request->repeats != AFE_REPEATS_UNKNOWN)
        return request->repeats == AFE_REPEATS_LINES;
    if (r->layout || frame->height == 1 || frame->is_table)
        return true;
    /* Spectrographs have wide area sensors, and write a FITS file for each frame. */
    if (frame->fits_hdu > 0 && request->files.count + request->darks.count > 1)
        return false;
    return frame->pages == 1 && frame->width >= MIN_LINES_ASPECT * frame->height;
}

static bool find_areas(reader *r, const afe_frame *frame, afe_error *error)
{
    const afe_sensor_layout *layout = r->layout;
    const afe_sections sections = afe_frame_sections(frame);

    r->active = (afe_area){0, 0, r->width, r->height};
    if (!r->result->are_lines) {
        r->active = sections.active.width ? sections.active : r->active;
        r->unlit = sections.overscan;
    } else if (layout) {
        const size_t first = afe_first_active(layout);
        const size_t length = first + layout->active + layout->trailing;

        if (layout->active == 0 ? r->width <= length : r->width != length)
            return afe_fail(error, "its lines have %zu pixels, and the sensor's have %zu; leave "
                                   "out " AFE_ARG("sensor") ", or give " AFE_ARG("width"), r->width,
                                                                                 length);
        r->active = (afe_area){first, 0, r->width - first - layout->trailing, 1};
        r->unlit = (afe_area){layout->dummy, 0, layout->shielded, 1};
    }
    return true;
}

static bool start(reader *r, const afe_frame *frame, afe_error *error)
{
    afe_exposures *e = r->result;

    e->are_lines = has_lines(r, frame);
    e->are_codes = frame->word_bits > 0;
    r->width = frame->width;
    r->height = e->are_lines ? 1 : frame->height;
    if (!find_areas(r, frame, error))
        return false;
    e->pixels = pixels_in(&r->active);
    if (e->pixels < MIN_PIXELS)
        return afe_fail(error, "an exposure takes %d pixels or more; for a converter's record, "
                               "give " AFE_ARG("ramp") " or " AFE_ARG("sine"), MIN_PIXELS);
    for (size_t i = 0; i < 2; i++)
        r->held[i] = calloc(e->pixels + pixels_in(&r->unlit), sizeof(float));
    return (r->held[0] && r->held[1]) || afe_fail_memory(error);
}

/* Of a colour frame, it takes the green values. Returns the end of the copy. */
static float *copy_area(float *to, const afe_frame *frame, size_t top, const afe_area *area)
{
    for (size_t y = top + area->y; y < top + area->y + area->height; y++) {
        for (size_t x = area->x; x < area->x + area->width; x++)
            *to++ = (float)afe_frame_at(frame, x, y, frame->channels / 2);
    }
    return to;
}

static void add_unlit(afe_exposures *e, const afe_pair_noise *noise)
{
    for (size_t bin = 0; bin < AFE_PAIR_BINS; bin++)
        afe_noise_merge(&e->unlit, &noise->bins[bin]);
}

static bool add_pair(reader *r, const afe_pair_noise *noise, bool is_dark, afe_error *error)
{
    afe_exposures *e = r->result;

    if (e->pair_count == r->pair_capacity) {
        r->pair_capacity = 2 * r->pair_capacity + 8;
        afe_pair_noise *pairs = realloc(e->pairs, r->pair_capacity * sizeof *pairs);
        if (!pairs)
            return afe_fail_memory(error);
        e->pairs = pairs;
    }
    e->pairs[e->pair_count++] = *noise;
    if (is_dark)
        add_unlit(e, noise);

    const afe_pair unlit = {r->held[0] + e->pixels, r->held[1] + e->pixels, pixels_in(&r->unlit),
                            e->are_codes, false};
    afe_pair_noise unlit_noise;
    if (unlit.count > 0 && afe_measure_pair(&unlit_noise, &unlit))
        add_unlit(e, &unlit_noise);
    return true;
}

/* An exposure that does not match the next one is dropped, as a junk first line is. */
static bool add_exposure(reader *r, const afe_frame *frame, size_t top, bool is_dark,
                         afe_error *error)
{
    afe_exposures *e = r->result;
    float *const values = r->held[1];
    const afe_pair pair = {r->held[0], values, e->pixels, e->are_codes, e->are_lines && !is_dark};
    afe_pair_noise noise;

    copy_area(copy_area(values, frame, top, &r->active), frame, top, &r->unlit);
    e->count++;
    if (r->is_waiting && afe_measure_pair(&noise, &pair)) {
        r->is_waiting = false;
        return add_pair(r, &noise, is_dark, error);
    }
    r->held[1] = r->held[0];
    r->held[0] = values;
    r->is_waiting = true;
    return true;
}

static bool add_frame(reader *r, const afe_frame *frame, bool is_dark, afe_error *error)
{
    if (!r->held[0] && !start(r, frame, error))
        return false;
    if (frame->width != r->width || (!r->result->are_lines && frame->height != r->height))
        return afe_fail(error, "it is %zu x %zu, and the exposures before it are %zu x %zu",
                        frame->width, frame->height, r->width, r->height);

    bool done = true;
    for (size_t top = 0; done && top < frame->height * frame->pages; top += r->height)
        done = add_exposure(r, frame, top, is_dark, error);
    return done;
}

static bool add_files(reader *r, const afe_file_list *files, bool is_dark,
                      const afe_context *context, afe_error *error)
{
    bool done = true;

    r->is_waiting = false;
    for (size_t i = 0; done && i < files->count; i++) {
        afe_frame_file file = {0};

        done = afe_context_continue(context, error) &&
               afe_frame_file_read(&file, files->names[i], &r->request->hints, error);
        if (done && !r->result->form[0])
            memcpy(r->result->form, file.frames->form, sizeof file.frames->form);
        /* The extensions of a FITS file are other chips or amplifiers, and no repeats. */
        for (size_t k = 0; done && k < (file.frames->fits_hdu > 0 ? 1 : file.count); k++) {
            if (!(done = add_frame(r, &file.frames[k], is_dark, error)))
                afe_error_prefix(error, files->names[i]);
        }
        afe_frame_file_close(&file);
    }
    return done;
}

static bool check_pairs(const afe_exposures *e, afe_error *error)
{
    if (e->pair_count > 0)
        return true;
    if (e->count > 1)
        return afe_fail(error,
                        "no two %s in a row are separate exposures under the same light; give "
                        "those of each level together",
                        e->are_lines ? "lines" : "frames");
    if (e->are_lines)
        return afe_fail(
            error,
            "one line shows no temporal noise; give more, or " AFE_ARG("width") " to cut it. For a converter's record, give " AFE_ARG("ramp") " or"
                                                                                       " " AFE_ARG("sine"));
    return afe_fail(error, "one frame shows no temporal noise; give a pair, or " AFE_ARG("repeats") " lines if each row is an exposure");
}

bool afe_read_exposures(afe_exposures *exposures, const afe_measure_request *request,
                        const afe_context *context, afe_error *error)
{
    reader r = {.result = exposures, .request = request};

    *exposures = (afe_exposures){0};
    if (request->sensor) {
        const afe_part_info *sensor = afe_catalog_find(AFE_SENSORS, request->sensor, error);
        if (!sensor)
            return false;
        r.layout = &sensor->part->sensor->layout;
        if (r.layout->black_rows > 0)
            return afe_fail(error, AFE_ARG("sensor") " takes a linear sensor here");
    }

    bool done = add_files(&r, &request->darks, true, context, error);
    if (done && request->darks.count > 0 && exposures->pair_count == 0)
        done = afe_fail(error,
                        AFE_ARG("dark") " takes two like exposures or more; give it for each file");
    done = done && add_files(&r, &request->files, false, context, error);
    free(r.held[0]);
    free(r.held[1]);
    return done && check_pairs(exposures, error);
}

void afe_exposures_free(afe_exposures *exposures)
{
    free(exposures->pairs);
}
