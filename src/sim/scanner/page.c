/* Streams a page through a scanner, in batches of rows. Only the board takes them one by one. */
#include "base/pipeline.h"
#include "sim/kernels.h"
#include "sim/scanner/demosaic.h"
#include "sim/scanner/optics.h"
#include "sim/scanner/scanner.h"

#include <stdlib.h>

/* Enough to make the threads' hand-overs rare, and few enough for the second cache. */
enum { BATCH_SAMPLES = 1 << 16, FEWEST_ROWS = 2 * AFE_DEMOSAIC_REACH };

typedef struct workspace {
    float *light;     /* a batch for each colour */
    float *stretched; /* a row of the picture, then one of the sensor */
    uint16_t *developed;
    uint16_t *output;
    double squared_error;
} workspace;

/* The last rows that have passed a step: those of every batch under way, and of one before. */
typedef struct ring {
    uint16_t *samples;
    size_t row_length, rows;
} ring;

typedef struct page {
    afe_scanner *scanner;
    afe_row_stream stream;
    size_t sensor_width;
    size_t frame_height; /* in whole bands */
    size_t batch_rows;
    size_t delay; /* of the output, in rows, so that demosaicing can look ahead */
    ring inputs, codes, linear;
    workspace workspaces[AFE_MOST_THREADS];
    double squared_error;
} page;

static uint16_t *row_of(const ring *r, size_t y)
{
    return r->samples + y % r->rows * r->row_length;
}

static afe_span rows_to_scan(const page *p, size_t batch)
{
    const size_t first = batch * p->batch_rows;
    const size_t left = p->frame_height - first;

    return (afe_span){first, left < p->batch_rows ? left : p->batch_rows};
}

static afe_span rows_to_give(const page *p, size_t batch)
{
    const afe_span scanned = rows_to_scan(p, batch);
    const size_t first = batch > 0 ? scanned.first - p->delay : 0;
    const size_t end = scanned.first + scanned.count;

    return (afe_span){first,
                      (end == p->frame_height ? p->scanner->setup.height : end - p->delay) - first};
}

static size_t output_length(const page *p)
{
    return p->scanner->output_width *
           3; /* with room for sRGB, which is worked out even for raw codes */
}

static float *light_of(const page *p, unsigned worker, unsigned colour, size_t row)
{
    return p->workspaces[worker].light + (colour * p->batch_rows + row) * p->sensor_width;
}

/* Past the picture's last row, a sensor sees that row again. */
static bool read_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page *p = state;
    const afe_span rows = rows_to_scan(p, batch);

    (void)worker;
    for (size_t y = rows.first; y < rows.first + rows.count; y++) {
        const uint16_t *input = y < p->scanner->setup.height
                                    ? p->stream.read(p->stream.context, error)
                                    : row_of(&p->inputs, y - 1);
        if (!input)
            return false;
        memcpy(row_of(&p->inputs, y), input, p->inputs.row_length * sizeof *input);
    }
    return true;
}

static bool light_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page *p = state;
    const afe_picture *picture = &p->scanner->picture;
    const afe_span rows = rows_to_scan(p, batch);
    float *stretched = p->workspaces[worker].stretched;

    (void)error;
    for (size_t row = 0; row < rows.count; row++) {
        const uint16_t *input = row_of(&p->inputs, rows.first + row);
        float *const light[] = {light_of(p, worker, 0, row), light_of(p, worker, 1, row),
                                light_of(p, worker, 2, row)};
        if (afe_scanner_needs_optics(p->scanner)) {
            afe_picture_to_light(picture, input, &stretched, 0);
            afe_resample(stretched, picture->width, light[0], p->sensor_width);
        } else {
            afe_picture_to_light(picture, input, light, p->sensor_width);
        }
    }
    return true;
}

static bool convert_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page *p = state;
    afe_imager *imager = p->scanner->imager;
    const afe_span rows = rows_to_scan(p, batch);

    for (size_t row = 0; row < rows.count; row += imager->band_rows) {
        const float *const scene[] = {light_of(p, worker, 0, row), light_of(p, worker, 1, row),
                                      light_of(p, worker, 2, row)};
        const afe_status status =
            afe_imager_read_band(imager, scene, row_of(&p->codes, rows.first + row));
        if (status != AFE_OK)
            return afe_fail(error, "the driver failed: %s", afe_status_text(status));
    }
    return true;
}

static bool shade_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page *p = state;
    const afe_span rows = rows_to_scan(p, batch);

    (void)worker;
    (void)error;
    for (size_t y = rows.first; y < rows.first + rows.count; y += p->scanner->imager->band_rows)
        AFE_SIM_KERNEL(shade)
    (&p->scanner->calibrator.shading, row_of(&p->codes, y), row_of(&p->linear, y));
    return true;
}

static const uint16_t *demosaic(const page *p, const workspace *w, size_t y)
{
    const uint16_t *rows[2 * AFE_DEMOSAIC_REACH + 1];

    for (size_t i = 0; i < AFE_COUNT(rows); i++)
        rows[i] = row_of(&p->linear,
                         afe_mirror((ptrdiff_t)(y + i) - AFE_DEMOSAIC_REACH, p->frame_height));
    afe_demosaic_row(rows, y, p->sensor_width, w->developed);
    return w->developed;
}

static const uint16_t *fit_to_picture(const page *p, const workspace *w, const uint16_t *linear)
{
    const size_t width = p->scanner->picture.width;
    float *sensor_row = w->stretched + width;

    for (size_t x = 0; x < p->sensor_width; x++)
        sensor_row[x] = linear[x];
    afe_resample(sensor_row, p->sensor_width, w->stretched, width);
    for (size_t x = 0; x < width; x++)
        w->developed[x] = (uint16_t)lroundf(w->stretched[x]);
    return w->developed;
}

/* A mix of codes would be no code, so a grey file of a colour scan takes green's. */
static void copy_codes(const afe_scanner *scanner, const uint16_t *codes, uint16_t *output)
{
    const unsigned from = scanner->code_channels;
    const unsigned to = scanner->output_channels;

    if (from == to)
        memcpy(output, codes, scanner->output_width * to * sizeof *codes);
    for (size_t i = 0; from != to && i < scanner->output_width * to; i++)
        output[i] = codes[i / to * from + from / 2];
}

static bool develop_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    page *p = state;
    workspace *w = &p->workspaces[worker];
    const afe_span rows = rows_to_give(p, batch);
    double squared_error = 0;

    (void)error;
    for (size_t row = 0, y = rows.first; row < rows.count; row++, y++) {
        uint16_t *output = w->output + row * output_length(p);
        const uint16_t *linear = p->delay ? demosaic(p, w, y) : row_of(&p->linear, y);
        if (afe_scanner_needs_optics(p->scanner))
            linear = fit_to_picture(p, w, linear);
        squared_error += (double)afe_picture_from_linear(&p->scanner->picture, linear,
                                                         row_of(&p->inputs, y), output);
        if (p->scanner->setup.raw)
            copy_codes(p->scanner, row_of(&p->codes, y), output);
    }
    w->squared_error = squared_error;
    return true;
}

static bool write_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    page *p = state;
    const workspace *w = &p->workspaces[worker];
    const afe_span rows = rows_to_give(p, batch);

    p->squared_error += w->squared_error;
    for (size_t row = 0; row < rows.count; row++) {
        if (!p->stream.write(p->stream.context, rows.first + row,
                             w->output + row * output_length(p), error))
            return false;
    }
    return true;
}

static bool open_ring(ring *r, size_t row_length, size_t rows)
{
    *r = (ring){calloc(row_length * rows, sizeof *r->samples), row_length, rows};
    return r->samples != NULL;
}

static bool allocate(page *p, unsigned threads)
{
    const afe_picture *picture = &p->scanner->picture;
    const size_t both_widths = p->sensor_width + picture->width;
    const size_t code_length = p->sensor_width * p->scanner->code_channels;
    const size_t rows = (threads + 1) * p->batch_rows;
    bool done = open_ring(&p->inputs, picture->width * picture->input_channels, rows) &&
                open_ring(&p->codes, code_length, rows) && open_ring(&p->linear, code_length, rows);

    for (workspace *w = p->workspaces; done && w < p->workspaces + threads; w++) {
        w->light = calloc(p->sensor_width * p->batch_rows, 3 * sizeof *w->light);
        w->stretched = calloc(both_widths, sizeof *w->stretched);
        w->developed = calloc(both_widths, 3 * sizeof *w->developed);
        w->output = calloc(output_length(p) * (p->batch_rows + p->delay) + 3 * picture->width,
                           sizeof *w->output);
        done = w->light && w->stretched && w->developed && w->output;
    }
    return done;
}

static void release(page *p)
{
    free(p->inputs.samples);
    free(p->codes.samples);
    free(p->linear.samples);
    for (workspace *w = p->workspaces; w < p->workspaces + AFE_MOST_THREADS; w++) {
        free(w->light);
        free(w->stretched);
        free(w->developed);
        free(w->output);
    }
}

bool afe_scan_page(afe_scanner *scanner, afe_row_stream rows, unsigned threads, afe_error *error)
{
    const afe_imager *imager = scanner->imager;
    const size_t band = imager->band_rows;
    const size_t widest = imager->board.sensor->width > scanner->picture.width
                              ? imager->board.sensor->width
                              : scanner->picture.width;
    const size_t batch_rows = BATCH_SAMPLES / (3 * widest) / 2 * 2;
    page p = {scanner,
              rows,
              imager->board.sensor->width,
              (scanner->setup.height + band - 1) / band * band,
              batch_rows > FEWEST_ROWS ? batch_rows : FEWEST_ROWS,
              .delay = imager->board.sensor->kind->colour == AFE_BAYER ? AFE_DEMOSAIC_REACH : 0};
    /* Demosaicing needs the batch before its own to have been shaded. */
    const afe_step steps[] = {{read_rows, true},     {light_rows, false},
                              {convert_rows, true},  {shade_rows, p.delay > 0},
                              {develop_rows, false}, {write_rows, true}};

    threads = threads < AFE_MOST_THREADS ? threads : AFE_MOST_THREADS;
    const bool done =
        (allocate(&p, threads) || afe_fail_memory(error)) &&
        afe_run_pipeline(steps, AFE_COUNT(steps),
                         (p.frame_height + p.batch_rows - 1) / p.batch_rows, threads, &p, error);
    scanner->psnr_db =
        afe_picture_psnr_db(&scanner->picture, scanner->setup.height, p.squared_error);
    release(&p);
    return done;
}
