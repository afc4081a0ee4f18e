/* Streams a page through a scanner, in batches of rows. Only the board takes them one by one. */
#include "base/pipeline.h"
#include "sim/kernels.h"
#include "sim/scanner/demosaic.h"
#include "sim/scanner/optics.h"
#include "sim/scanner/scanner.h"

#include <stdlib.h>

/* A batch is large, since the board waits at each handover, and its state changes cores. */
enum { BATCH_SAMPLES = 1 << 18, MIN_BATCH_ROWS = 2 * AFE_DEMOSAIC_REACH };

typedef struct workspace {
    float *light;     /* a batch for each colour */
    float *resampled; /* a row of the picture, then one of the sensor */
    uint16_t *interpolated;
    uint16_t *output;
    double squared_error;
} workspace;

/* A ring buffer of one step's output rows. It holds every batch under way, and the one before. */
typedef struct ring {
    uint16_t *samples;
    size_t row_length, rows;
} ring;

typedef struct page_scan {
    afe_scanner *scanner;
    afe_row_stream stream;
    size_t sensor_width;
    size_t frame_height; /* in whole bands */
    size_t batch_rows;
    size_t delay; /* of the output, in rows, so that demosaicing can look ahead */
    ring inputs, codes, linear;
    workspace workspaces[AFE_MOST_THREADS];
    double squared_error;
} page_scan;

static uint16_t *row_of(const ring *buffer, size_t y)
{
    return buffer->samples + y % buffer->rows * buffer->row_length;
}

static afe_span rows_to_scan(const page_scan *page, size_t batch)
{
    const size_t first = batch * page->batch_rows;
    const size_t left = page->frame_height - first;

    return (afe_span){first, left < page->batch_rows ? left : page->batch_rows};
}

static afe_span rows_to_write(const page_scan *page, size_t batch)
{
    const afe_span scanned = rows_to_scan(page, batch);
    const size_t first = batch > 0 ? scanned.first - page->delay : 0;
    const size_t end = scanned.first + scanned.count;

    return (afe_span){
        first,
        (end == page->frame_height ? page->scanner->setup.height : end - page->delay) - first};
}

static size_t output_length(const page_scan *page)
{
    return page->scanner->output_width *
           3; /* with room for sRGB, which is worked out even for raw codes */
}

static float *light_of(const page_scan *page, unsigned worker, unsigned colour, size_t row)
{
    return page->workspaces[worker].light + (colour * page->batch_rows + row) * page->sensor_width;
}

/* Past the picture's last row, a sensor sees that row again. */
static bool read_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page_scan *page = state;
    const afe_span rows = rows_to_scan(page, batch);

    (void)worker;
    for (size_t y = rows.first; y < rows.first + rows.count; y++) {
        const uint16_t *input = y < page->scanner->setup.height
                                    ? page->stream.read(page->stream.context, error)
                                    : row_of(&page->inputs, y - 1);
        if (!input)
            return false;
        memcpy(row_of(&page->inputs, y), input, page->inputs.row_length * sizeof *input);
    }
    return true;
}

static bool linearize_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page_scan *page = state;
    const afe_picture *picture = &page->scanner->picture;
    const afe_span rows = rows_to_scan(page, batch);
    float *resampled = page->workspaces[worker].resampled;

    (void)error;
    for (size_t row = 0; row < rows.count; row++) {
        const uint16_t *input = row_of(&page->inputs, rows.first + row);
        float *const light[] = {light_of(page, worker, 0, row), light_of(page, worker, 1, row),
                                light_of(page, worker, 2, row)};
        if (afe_scanner_needs_optics(page->scanner))
            afe_project_row(picture, input, light, page->sensor_width, resampled);
        else
            afe_picture_to_light(picture, input, light, page->sensor_width);
    }
    return true;
}

static bool convert_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page_scan *page = state;
    afe_imager *imager = page->scanner->imager;
    const afe_span rows = rows_to_scan(page, batch);

    for (size_t row = 0; row < rows.count; row += imager->band_rows) {
        const float *const scene[] = {light_of(page, worker, 0, row),
                                      light_of(page, worker, 1, row),
                                      light_of(page, worker, 2, row)};
        const afe_status status =
            afe_imager_read_band(imager, scene, row_of(&page->codes, rows.first + row));
        if (status != AFE_OK)
            return afe_fail(error, "the driver failed: %s", afe_status_text(status));
    }
    return true;
}

static bool shade_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    const page_scan *page = state;
    const afe_imager *imager = page->scanner->imager;
    const afe_shading *shading = &page->scanner->calibrator.shading;
    const afe_span rows = rows_to_scan(page, batch);

    (void)worker;
    (void)error;
    for (size_t y = rows.first; y < rows.first + rows.count; y += imager->band_rows) {
        uint16_t *linear = row_of(&page->linear, y);

        if (imager->light_lowers_codes) {
            afe_imager_invert_band(imager, row_of(&page->codes, y), linear);
            afe_shading_apply(shading, linear, linear);
        } else {
            AFE_SIM_KERNEL(shade)(shading, row_of(&page->codes, y), linear);
        }
    }
    return true;
}

static const uint16_t *demosaic(const page_scan *page, const workspace *work, size_t y)
{
    const uint16_t *rows[2 * AFE_DEMOSAIC_REACH + 1];

    for (size_t i = 0; i < AFE_COUNT(rows); i++)
        rows[i] = row_of(&page->linear,
                         afe_mirror((ptrdiff_t)(y + i) - AFE_DEMOSAIC_REACH, page->frame_height));
    afe_demosaic_row(rows, y, page->sensor_width, work->interpolated);
    return work->interpolated;
}

static const uint16_t *fit_to_picture(const page_scan *page, const workspace *work,
                                      const uint16_t *linear)
{
    const size_t width = page->scanner->picture.width;
    const size_t colours = page->scanner->picture.colours;
    float *sensor_row = work->resampled + width;

    for (size_t colour = 0; colour < colours; colour++) {
        for (size_t x = 0; x < page->sensor_width; x++)
            sensor_row[x] = linear[x * colours + colour];
        afe_resample(sensor_row, page->sensor_width, work->resampled, width);
        for (size_t x = 0; x < width; x++)
            work->interpolated[x * colours + colour] = (uint16_t)lroundf(work->resampled[x]);
    }
    return work->interpolated;
}

/*
 * Copies raw codes. A grey file of a colour scan gets green's, since a mix would not be an ADC
 * code.
 */
static void copy_codes(const afe_scanner *scanner, const uint16_t *codes, uint16_t *output)
{
    const unsigned from = scanner->code_channels;
    const unsigned to = scanner->output_channels;

    if (from == to)
        memcpy(output, codes, scanner->output_width * to * sizeof *codes);
    for (size_t i = 0; from != to && i < scanner->output_width * to; i++)
        output[i] = codes[i / to * from + from / 2];
}

static bool encode_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    page_scan *page = state;
    workspace *work = &page->workspaces[worker];
    const afe_span rows = rows_to_write(page, batch);
    double squared_error = 0;

    (void)error;
    for (size_t row = 0, y = rows.first; row < rows.count; row++, y++) {
        uint16_t *output = work->output + row * output_length(page);
        const uint16_t *linear = page->delay ? demosaic(page, work, y) : row_of(&page->linear, y);
        if (afe_scanner_needs_optics(page->scanner))
            linear = fit_to_picture(page, work, linear);
        squared_error += (double)afe_picture_from_linear(&page->scanner->picture, linear,
                                                         row_of(&page->inputs, y), output);
        if (page->scanner->setup.raw)
            copy_codes(page->scanner, row_of(&page->codes, y), output);
    }
    work->squared_error = squared_error;
    return true;
}

static bool write_rows(void *state, unsigned worker, size_t batch, afe_error *error)
{
    page_scan *page = state;
    const workspace *work = &page->workspaces[worker];
    const afe_span rows = rows_to_write(page, batch);

    page->squared_error += work->squared_error;
    for (size_t row = 0; row < rows.count; row++) {
        if (!page->stream.write(page->stream.context, rows.first + row,
                                work->output + row * output_length(page), error))
            return false;
    }
    return true;
}

static bool open_ring(ring *buffer, size_t row_length, size_t rows)
{
    *buffer = (ring){calloc(row_length * rows, sizeof *buffer->samples), row_length, rows};
    return buffer->samples != NULL;
}

static bool allocate(page_scan *page, unsigned threads)
{
    const afe_picture *picture = &page->scanner->picture;
    const size_t both_widths = page->sensor_width + picture->width;
    const size_t code_length = page->sensor_width * page->scanner->code_channels;
    const size_t rows = (threads + 1) * page->batch_rows;
    bool done = open_ring(&page->inputs, picture->width * picture->input_channels, rows) &&
                open_ring(&page->codes, code_length, rows) &&
                open_ring(&page->linear, code_length, rows);

    for (workspace *work = page->workspaces; done && work < page->workspaces + threads; work++) {
        work->light = calloc(page->sensor_width * page->batch_rows, 3 * sizeof *work->light);
        work->resampled = calloc(both_widths, 3 * sizeof *work->resampled);
        work->interpolated = calloc(both_widths, 3 * sizeof *work->interpolated);
        work->output =
            calloc(output_length(page) * (page->batch_rows + page->delay) + 3 * picture->width,
                   sizeof *work->output);
        done = work->light && work->resampled && work->interpolated && work->output;
    }
    return done;
}

static void release(page_scan *page)
{
    free(page->inputs.samples);
    free(page->codes.samples);
    free(page->linear.samples);
    for (workspace *work = page->workspaces; work < page->workspaces + AFE_MOST_THREADS; work++) {
        free(work->light);
        free(work->resampled);
        free(work->interpolated);
        free(work->output);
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
    page_scan page = {scanner,
                      rows,
                      imager->board.sensor->width,
                      (scanner->setup.height + band - 1) / band * band,
                      batch_rows > MIN_BATCH_ROWS ? batch_rows : MIN_BATCH_ROWS,
                      .delay =
                          imager->board.sensor->kind->colour == AFE_BAYER ? AFE_DEMOSAIC_REACH : 0};
    /* Demosaicing needs the batch before its own to have been shaded. */
    const afe_step steps[] = {{read_rows, true},    {linearize_rows, false},
                              {convert_rows, true}, {shade_rows, page.delay > 0},
                              {encode_rows, false}, {write_rows, true}};

    threads = threads < AFE_MOST_THREADS ? threads : AFE_MOST_THREADS;
    const bool done = (allocate(&page, threads) || afe_fail_memory(error)) &&
                      afe_run_pipeline(steps, AFE_COUNT(steps),
                                       (page.frame_height + page.batch_rows - 1) / page.batch_rows,
                                       threads, &page, error);
    scanner->psnr_db =
        afe_picture_psnr_db(&scanner->picture, scanner->setup.height, page.squared_error);
    release(&page);
    return done;
}
