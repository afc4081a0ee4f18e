/* afekit scan: streams rows from a reader, through the scanner, to a writer. */
#include "cli/scan.h"

#include <sys/stat.h>
#include <unistd.h>

typedef struct job {
    const scan_arguments *given;
    afe_image_reader *reader;
    afe_image_info input;
    afe_scanner *scanner;
    afe_output picture;
    afe_image_writer *writer;
    afe_image_info written;
    afe_output trace;
    afe_vcd_writer *vcd;
} job;

/* A pipe or a device has no extension to go by, and gets PNM. */
static const afe_image_format *format_for(const char *name, afe_error *error)
{
    const char *dot = strrchr(name, '.');
    struct stat status;

    if (dot && dot[1] != '\0' && !strchr(dot, '/'))
        return afe_image_format_named(dot + 1, error);
    if (cli_is_stdout(name) || (stat(name, &status) == 0 && !S_ISREG(status.st_mode)))
        return afe_image_format_named("pnm", error);
    afe_error_set(error, "%s has no extension to tell its format; add one, or give --format", name);
    return NULL;
}

static bool check_arguments(scan_arguments *given, afe_error *error)
{
    if (!given->output || given->output[0] == '\0')
        return afe_fail(error, "say where the picture goes, as in 'afekit scan -o out.png'");
    if (!cli_check_outputs(given->output, given->trace, given->json, error) ||
        !cli_finish_link_options(&given->link, error))
        return false;
    if (given->link.has_any && !given->uses_link)
        return afe_fail(error, "options for a cable need --link isl34341");
    if (cli_is_stdout(given->output) && isatty(STDOUT_FILENO))
        return afe_fail(error, "standard output is a terminal; redirect it, or name a file");
    if (given->raw && given->depth == 8)
        return afe_fail(error, "--raw writes 16 bits, so it cannot go with --depth 8");
    if (!cli_spare_input(given->input, given->output, given->trace, error))
        return false;

    if (!given->format)
        given->format = format_for(given->output, error);
    return given->format != NULL;
}

static bool open_files(job *j, afe_error *error)
{
    const scan_arguments *given = j->given;

    j->reader = given->input ? afe_image_open(given->input, &j->input, error)
                             : afe_image_open_chart(&j->input, error);
    return j->reader && afe_output_open(&j->picture, given->output, error) &&
           cli_open_trace(&j->trace, given->trace, &j->vcd, error);
}

static bool open_scanner(job *j, afe_error *error)
{
    const scan_arguments *given = j->given;
    const unsigned depth = given->depth ? given->depth : j->input.depth;
    const afe_scanner_setup setup = {
        .board = {.chip = given->chip ? given->chip : &afe_chips[0],
                  .sensor = given->sensor,
                  .request = &given->request,
                  .link = given->uses_link ? &given->link.setup : NULL,
                  .faults = given->faults,
                  .picture_width = j->input.width,
                  .engine = given->engine,
                  .ideal = given->ideal,
                  .seed = given->seed,
                  .probe = j->vcd ? afe_vcd_record : NULL,
                  .probe_context = j->vcd},
        .height = j->input.height,

        .calibrate = !given->no_calibrate,
        .raw = given->raw,
        .input_channels = j->input.channels,
        .output_channels = given->format->channels,
        .output_depth = depth,
    };

    j->scanner = afe_scanner_open(&setup, error);
    if (!j->scanner)
        return false;

    j->written = (afe_image_info){.width = j->scanner->output_width,
                                  .height = j->input.height,
                                  .channels = j->scanner->output_channels,
                                  .depth = given->raw ? 16 : depth};
    j->writer = afe_image_create(given->format, j->picture.draft, &j->written, !given->raw, error);
    return j->writer || afe_output_fail(&j->picture, error);
}

static const uint16_t *read_row(void *context, afe_error *error)
{
    return afe_image_read_row(((job *)context)->reader, error);
}

static bool write_row(void *context, size_t y, const uint16_t *row, afe_error *error)
{
    const job *j = context;

    if (cli_interrupted())
        return afe_fail(error, "interrupted");
    cli_progress(j->scanner->why_pins ? "pins engine: line" : "line", y, j->input.height);
    return afe_image_write_row(j->writer, row, error) || afe_output_fail(&j->picture, error);
}

/* The board takes one row at a time, so more threads than this would only wait for it. */
static bool scan_rows(job *j, afe_error *error)
{
    enum { USEFUL_THREADS = 4 };
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    const long usual = cores < USEFUL_THREADS ? cores : USEFUL_THREADS;
    const unsigned threads =
        j->given->threads ? (unsigned)j->given->threads : (unsigned)(usual > 1 ? usual : 1);

    return afe_scan_page(j->scanner, (afe_row_stream){read_row, write_row, j}, threads, error);
}

static bool finish_trace(job *j, afe_error *error)
{
    const afe_part *chip = j->scanner->board->socket.chip->part;
    const afe_part *sensor = j->scanner->board->sensor->model.part;
    const afe_vcd_scope scopes[] = {
        {chip->name, chip->pins, chip->pin_count, 0},
        {"sensor", sensor->pins, sensor->pin_count, AFE_SENSOR_PIN_BASE},
    };

    return afe_vcd_finish(j->vcd, scopes, AFE_COUNT(scopes), error) ||
           afe_output_fail(&j->trace, error);
}

static bool finish_files(job *j, afe_error *error)
{
    if (!afe_image_finish(j->writer, error))
        return afe_output_fail(&j->picture, error);
    return !j->vcd || finish_trace(j, error);
}

static int summarize(void *context, afe_error *error)
{
    const job *j = context;
    return cli_scan_summarize(j->given, j->scanner, &j->written, error);
}

int cli_scan_run(void *state, afe_error *error)
{
    job j = {.given = state};
    afe_output *const outputs[] = {&j.picture, &j.trace};

    if (!check_arguments(state, error))
        return EXIT_CANNOT_RUN;
    cli_catch_interrupts();
    const bool done = open_files(&j, error) && open_scanner(&j, error) && scan_rows(&j, error) &&
                      finish_files(&j, error);
    cli_progress_end();
    const int status =
        done ? cli_deliver(outputs, AFE_COUNT(outputs), summarize, &j, error) : EXIT_CANNOT_RUN;

    afe_image_destroy(j.writer);
    afe_scanner_close(j.scanner);
    afe_vcd_destroy(j.vcd);
    afe_output_discard(&j.trace);
    afe_output_discard(&j.picture);
    afe_image_close(j.reader);
    return status;
}
