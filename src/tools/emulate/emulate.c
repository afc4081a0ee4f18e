#include "tools/emulate/emulate.h"

#include "base/clock.h"
#include "tools/emulate/pseudo_terminal.h"
#include "tools/emulate/server.h"

#include <stdlib.h>

/* How often an idle camera looks whether it has been cancelled. */
#define LONGEST_WAIT_S 0.1

/* Room for a line in any protocol, and for the replies or the cut line before it. */
enum { BYTES_PER_SAMPLE = 10, SPARE_BYTES = 1 << 14 };

typedef struct emulator {
    afe_simulated_camera camera; /* first, since it is the callbacks' context */
    const afe_emulate_request *request;
    afe_job *job;
    const afe_served_protocol *protocol;
    afe_config config;
    afe_pseudo_terminal terminal;

    /* What one turn of the server sends. A line is the last of it. */
    uint8_t *bytes;
    size_t capacity, count, line_start;
    uint64_t lines_before;
} emulator;

static int receive(void *context)
{
    return afe_pseudo_terminal_read(&((emulator *)context)->terminal);
}

static void send(void *context, const uint8_t *bytes, size_t count)
{
    emulator *e = context;

    if (count >= e->capacity - e->count)
        return;
    memcpy(e->bytes + e->count, bytes, count);
    e->count += count;
    if (e->camera.lines == e->lines_before)
        e->line_start = e->count;
}

static bool choose_board(emulator *e, afe_imager_setup *setup, afe_error *error)
{
    const afe_emulate_request *request = e->request;
    const char *chip = request->chip ? request->chip : e->protocol->chip;
    const char *sensor = request->sensor ? request->sensor : e->protocol->sensor;
    afe_assignments *params = &e->config.params;

    *setup = (afe_imager_setup){.config = &e->config,
                                .faults = request->faults.board,
                                .ideal = request->ideal,
                                .seed = request->seed};
    setup->chip = chip ? afe_catalog_find(AFE_FRONT_ENDS, chip, error) : afe_default_chip();
    if (!setup->chip || (sensor && !(setup->sensor = afe_catalog_find(AFE_SENSORS, sensor, error))))
        return false;

    /* The protocol's parameter goes first, so that the user's can override it. */
    e->config = request->config;
    params->count = 0;
    bool done = !e->protocol->param || setup->chip != &afe_adc_info ||
                afe_assignments_add(params, e->protocol->param, error);
    for (size_t i = 0; done && i < request->config.params.count; i++)
        done = afe_assignments_add(params, request->config.params.items[i], error);
    return done;
}

static bool open_camera(emulator *e, afe_error *error)
{
    afe_camera_board *board = &e->camera.board;
    afe_imager_setup setup;
    afe_image_info info;

    if (!e->request->port)
        return afe_fail(error, "say where the port should appear, as in %s /tmp/camera",
                        AFE_ARG("port"));
    e->protocol = afe_find_served_protocol(e->request->protocol, error);
    if (!e->protocol || !choose_board(e, &setup, error))
        return false;

    afe_image_reader *picture = afe_job_open_picture(e->job, e->request->input, &info, error);
    const bool is_open =
        picture && afe_simulated_camera_open(&e->camera, setup, picture, &info, error);
    afe_image_close(picture);
    if (!is_open)
        return false;
    if (e->protocol->samples > 0 && board->sample_count != e->protocol->samples)
        return afe_fail(error, "the protocol '%s' has lines of %zu samples, and this %s gives %zu",
                        e->protocol->name, e->protocol->samples,
                        AFE_ARG("sensor"), board->sample_count);
    board->receive = receive;
    board->send = send;
    e->camera.keeps_time = !e->request->fast;
    e->capacity = board->sample_count * BYTES_PER_SAMPLE + SPARE_BYTES;
    e->bytes = malloc(e->capacity);
    return e->bytes || afe_fail_memory(error);
}

static void take_turn(emulator *e, afe_server *server)
{
    const afe_emulated_faults *faults = &e->request->faults;

    e->count = e->line_start = 0;
    e->lines_before = e->camera.lines;
    e->protocol->serve(server);
    if (e->count > e->line_start)
        e->count =
            e->line_start + afe_damage_line(faults, e->request->seed, e->camera.lines,
                                            e->bytes + e->line_start, e->count - e->line_start);
    afe_pseudo_terminal_write(&e->terminal, e->bytes, afe_damage_all(faults, e->bytes, e->count),
                              &e->job->context);
}

static void serve(emulator *e)
{
    const uint64_t *faults = e->request->faults.wire;
    const afe_server fresh = {&e->camera, &e->job->context,
                              .is_old_firmware = faults[AFE_OLD_FIRMWARE] > 0};
    afe_server server = fresh;
    afe_error ignored;

    while (afe_context_continue(&e->job->context, &ignored)) {
        const double due_in_s =
            e->camera.is_line_wanted ? e->camera.due_s - afe_monotonic_s() : LONGEST_WAIT_S;

        if (afe_pseudo_terminal_wait(&e->terminal, fmin(due_in_s, LONGEST_WAIT_S))) {
            server = fresh;
            e->camera.scene.next_row = 0;
            e->camera.core.lines_left = 0; /* the last host's stream would move the picture on */
        }
        e->camera.is_line_wanted = false;
        if (e->terminal.has_host)
            take_turn(e, &server);
        if (faults[AFE_UNPLUG] > 0 && e->camera.lines >= faults[AFE_UNPLUG]) {
            afe_pseudo_terminal_drain(&e->terminal);
            return;
        }
    }
}

static void report(const emulator *e)
{
    afe_item *root = &e->job->report.root;
    afe_findings findings;

    afe_report_data(root, "sensor", AFE_STRING(e->camera.board.sensor));
    afe_report_data(root, "chip", AFE_STRING(e->camera.board.chip));
    afe_report_add(root, AFE_FIELD("lines", "Lines sent"), AFE_INTEGER(e->camera.lines));
    afe_imager_findings(e->camera.imager, &findings);
    afe_report_findings(root, findings.items, findings.count);
}

bool afe_tool_emulate(const afe_emulate_request *request, afe_job *job, afe_error *error)
{
    emulator e = {.request = request, .job = job, .terminal = {.master = -1, .watcher = -1}};
    const bool done = open_camera(&e, error) && afe_context_continue(&job->context, error) &&
                      afe_pseudo_terminal_open(&e.terminal, request->port, error);

    if (done) {
        job->cancellation = AFE_CANCEL_COMPLETES;
        afe_context_notice(
            &job->context, "a camera with the %s and the %s speaks '%s' at %s; Ctrl-C stops it",
            e.camera.board.sensor, e.camera.board.chip, e.protocol->name, request->port);
        serve(&e);
        report(&e);
    }
    afe_pseudo_terminal_close(&e.terminal);
    afe_simulated_camera_close(&e.camera);
    free(e.bytes);
    return done;
}
