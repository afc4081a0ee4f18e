#include "tools/scan/scan.h"

#include "base/names.h"
#include "tools/common/preview.h"
#include "tools/scan/summary.h"

#include <sys/stat.h>
#include <unistd.h>

typedef struct scan {
    const afe_scan_request *request;
    afe_job *job;
    afe_scanner_setup setup;
    afe_link_setup link;
    const afe_image_format *format;
    afe_image_reader *reader;
    afe_scanner *scanner;
    afe_image_writer *writer;
    afe_image_info written;
    afe_preview preview; /* only for a page */
} scan;

/* Looks up the request's names. */
static bool choose_board(scan *s, afe_error *error)
{
    const afe_scan_request *request = s->request;
    const afe_names engines = {{[AFE_ENGINE_LINE] = "line", [AFE_ENGINE_PINS] = "pins"}, 2};
    afe_imager_setup *imager = &s->setup.imager;
    size_t engine = AFE_ENGINE_LINE;
    afe_names links = {0};
    size_t link = 0;

    AFE_FOR_EACH_PART (info, AFE_LINKS)
        afe_names_add(&links, info->part->name);
    imager->chip =
        request->chip ? afe_catalog_find(AFE_FRONT_ENDS, request->chip, error) : afe_default_chip();
    if (!imager->chip ||
        (request->sensor &&
         !(imager->sensor = afe_catalog_find(AFE_SENSORS, request->sensor, error))) ||
        (request->engine && !afe_names_find(&engines, "engine", request->engine, &engine, error)) ||
        (request->link && !afe_names_find(&links, "link", request->link, &link, error)) ||
        !afe_link_options_resolve(&request->link_options, &s->link, error))
        return false;

    imager->engine = (afe_engine)engine;
    imager->link = request->link ? &s->link : NULL;
    imager->config = &request->config;
    imager->faults = request->faults;
    imager->ideal = request->ideal;
    imager->seed = request->seed;
    return request->link || !afe_link_options_are_given(&request->link_options) ||
           afe_fail(error, "options for a cable need " AFE_ARG("link") " %s", links.items[0]);
}

/* A pipe or a device has no extension to go by, and gets PNM. */
static const afe_image_format *format_for(const char *name, afe_error *error)
{
    const char *dot = strrchr(name, '.');
    struct stat status;

    if (dot && dot[1] != '\0' && !strchr(dot, '/'))
        return afe_image_format_named(dot + 1, error);
    if (afe_is_stdout(name) || (stat(name, &status) == 0 && !S_ISREG(status.st_mode)))
        return afe_image_format_named("pnm", error);
    afe_error_set(error, "%s has no extension to tell its format; add one, or give %s", name,
                  AFE_ARG("format"));
    return NULL;
}

static bool choose_output(scan *s, afe_error *error)
{
    const afe_scan_request *request = s->request;

    if (request->format && !(s->format = afe_image_format_named(request->format, error)))
        return false;
    if (request->output ? request->output[0] == '\0' : !s->job->image.is_wanted)
        return afe_fail(error, "say where the picture goes, as in 'afekit scan -o out.png'");
    if (!afe_job_check_outputs(s->job, request->output, request->trace, error) ||
        !afe_job_check_outputs(s->job, request->output, request->report, error) ||
        !afe_job_check_outputs(s->job, request->trace, request->report, error))
        return false;
    if (afe_is_stdout(request->output) && isatty(STDOUT_FILENO))
        return afe_fail(error, "standard output is a terminal; redirect it, or name a file");
    if (request->raw && request->depth == 8)
        return afe_fail(error, "%s writes 16 bits, so it cannot go with %s 8",
                        AFE_ARG("raw"), AFE_ARG("depth"));
    if (!afe_check_input_is_kept(request->input, request->output, request->trace, error) ||
        !afe_check_input_is_kept(request->input, request->report, NULL, error))
        return false;

    if (!request->output)
        return true;
    if (!s->format)
        s->format = format_for(request->output, error);
    return s->format != NULL;
}

static bool open_scanner(scan *s, afe_error *error)
{
    const afe_scan_request *request = s->request;
    afe_scanner_setup *setup = &s->setup;
    afe_job *job = s->job;
    afe_image_info input;

    s->reader = afe_job_open_picture(job, request->input, &input, error);
    if (!s->reader || !afe_job_open_output(job, request->output, error) ||
        !afe_job_open_trace(job, request->trace, error) ||
        !afe_job_open_page(job, request->report, error) ||
        !afe_job_name_input(job, request->input ? request->input : "the test chart", error))
        return false;

    setup->imager.picture_width = input.width;
    setup->imager.probe = job->vcd ? afe_vcd_record : NULL;
    setup->imager.probe_context = job->vcd;
    setup->height = input.height;
    setup->calibrate = !request->no_calibrate;
    setup->raw = request->raw;
    setup->input_channels = input.channels;
    setup->output_channels = s->format ? s->format->channels : 0;
    setup->output_depth = request->depth ? request->depth : input.depth;
    s->scanner = afe_scanner_open(setup, error);
    return s->scanner != NULL;
}

static bool open_writer(scan *s, afe_error *error)
{
    const bool raw = s->request->raw;

    s->written = (afe_image_info){.width = s->scanner->output_width,
                                  .height = s->setup.height,
                                  .channels = s->scanner->output_channels,
                                  .depth = raw ? 16 : s->setup.output_depth};
    afe_kept_image_begin(&s->job->image, s->written.depth == 8 ? AFE_UINT8 : AFE_UINT16,
                         s->written.width, s->written.channels);
    if (s->request->output &&
        !(s->writer = afe_image_create(s->format, s->job->output.draft, &s->written, !raw, error)))
        return afe_output_fail(&s->job->output, error);
    return !s->request->report || afe_preview_open(&s->preview, s->written.width, s->written.height,
                                                   s->written.channels, error);
}

static const uint16_t *read_row(void *context, afe_error *error)
{
    return afe_image_read_row(((scan *)context)->reader, error);
}

static bool write_row(void *context, size_t y, const uint16_t *row, afe_error *error)
{
    scan *s = context;
    const char *what = s->scanner->why_pins ? "pins engine: line" : "line";

    if (s->request->report)
        afe_preview_add_row(&s->preview, y, row);
    return afe_context_progress(&s->job->context, what, y, s->written.height, error) &&
           afe_kept_image_add_row(&s->job->image, row, error) &&
           (!s->writer || afe_image_write_row(s->writer, row, error) ||
            afe_output_fail(&s->job->output, error));
}

/* The board takes one row at a time, so more threads than USEFUL_THREADS would only wait for it. */
static unsigned usual_threads(void)
{
    enum { USEFUL_THREADS = 4 };
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);

    if (cores < 1)
        return 1;
    return cores < USEFUL_THREADS ? (unsigned)cores : USEFUL_THREADS;
}

static bool scan_rows(scan *s, afe_error *error)
{
    const unsigned threads = s->request->threads ? s->request->threads : usual_threads();

    return afe_scan_page(s->scanner, (afe_row_stream){read_row, write_row, s}, threads, error) &&
           (!s->writer || afe_image_finish(s->writer, error) ||
            afe_output_fail(&s->job->output, error));
}

static void give_notices(const scan *s)
{
    const afe_context *context = &s->job->context;

    if (s->scanner->why_pins)
        afe_context_notice(context, "used the pins engine, because %s", s->scanner->why_pins);
    if (s->request->raw && s->written.channels < s->scanner->code_channels)
        afe_context_notice(context, "a grey file has room for the green codes only");
}

static bool show_picture(const scan *s, afe_error *error)
{
    afe_item *section = afe_report_section(&s->job->report.root, NULL, "Picture");

    if (!s->request->raw)
        return afe_report_srgb_preview(section, &s->preview, "As written.", error);
    if (!afe_report_preview(section, &s->preview, "The codes, from the lowest to the highest.",
                            error))
        return false;
    afe_report_middle_row(section, &s->preview);
    return true;
}

static bool report(const scan *s, afe_error *error)
{
    afe_item *root = &s->job->report.root;
    afe_findings findings;

    give_notices(s);
    afe_report_scan(root, s->scanner, &s->setup, s->request->output, &s->written);
    if (s->request->report && !show_picture(s, error))
        return false;
    afe_imager_findings(s->scanner->imager, &findings);
    afe_report_findings(root, findings.items, findings.count);
    return true;
}

bool afe_tool_scan(const afe_scan_request *request, afe_job *job, afe_error *error)
{
    scan s = {.request = request, .job = job};
    const bool done = choose_board(&s, error) && choose_output(&s, error) &&
                      open_scanner(&s, error) && open_writer(&s, error) && scan_rows(&s, error) &&
                      afe_finish_board_trace(job, &s.scanner->imager->board, error) &&
                      report(&s, error);

    afe_preview_free(&s.preview);
    afe_image_destroy(s.writer);
    afe_scanner_close(s.scanner);
    afe_image_close(s.reader);
    return done;
}
