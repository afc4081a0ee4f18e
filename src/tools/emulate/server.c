#include "tools/emulate/server.h"

#include "base/clock.h"
#include "base/names.h"
#include "format/bytes.h"

#include <inttypes.h>
#include <stdio.h>

/* An Arduino's pause after its port is opened, much shortened. */
#define RESET_S 0.4

static void serve_own(afe_server *server)
{
    afe_camera_poll(&server->camera->core);
}

static void send(const afe_server *server, const void *bytes, size_t count)
{
    const afe_camera_board *board = &server->camera->board;

    board->send(board->context, bytes, count);
}

static void obey_rossel(afe_server *server)
{
    const uint8_t *command = server->command;
    const uint32_t sh = (uint32_t)afe_load_uint(command + AFE_ROSSEL_SH_AT, 4, true);
    const uint32_t icg = (uint32_t)afe_load_uint(command + AFE_ROSSEL_ICG_AT, 4, true);
    const unsigned average = server->is_old_firmware ? 1 : command[AFE_ROSSEL_AVERAGE_AT];

    if (sh < AFE_ROSSEL_LEAST_SH || icg < AFE_ROSSEL_LEAST_ICG || icg % sh != 0 ||
        average > AFE_ROSSEL_MOST_AVERAGED) {
        afe_context_notice(server->context,
                           "ignored a command for SH %" PRIu32 ", ICG %" PRIu32
                           " and %u averages: SH must be at least %d, ICG a "
                           "multiple of it and at least %d, and the averages at most %d",
                           sh, icg, average, AFE_ROSSEL_LEAST_SH, AFE_ROSSEL_LEAST_ICG,
                           AFE_ROSSEL_MOST_AVERAGED);
        return;
    }
    (void)afe_camera_set_exposure(&server->camera->core,
                                  (uint32_t)llround(sh / AFE_ROSSEL_CLOCK_HZ * 1e6));
    (void)afe_camera_set_average(&server->camera->core, (uint16_t)(average > 0 ? average : 1));
    server->is_line_due = !server->is_old_firmware || command[AFE_ROSSEL_MODE_AT] == 1;
    server->is_streaming = !server->is_old_firmware && command[AFE_ROSSEL_MODE_AT] == 1;
    server->line_s = server->camera->keeps_time ? icg / AFE_ROSSEL_CLOCK_HZ : 0;
    afe_delay_line(server->camera, 2 * server->line_s);
}

static void serve_rossel(afe_server *server)
{
    const afe_camera_board *board = &server->camera->board;

    for (int byte = 0; (byte = board->receive(board->context)) >= 0;) {
        if (server->command_bytes < 2 && byte != "ER"[server->command_bytes])
            server->command_bytes = 0;
        if (server->command_bytes > 0 || byte == 'E')
            server->command[server->command_bytes++] = (uint8_t)byte;
        if (server->command_bytes == sizeof server->command) {
            server->command_bytes = 0;
            obey_rossel(server);
        }
    }
    if (!server->is_line_due || !afe_camera_take_line(&server->camera->core))
        return;
    for (size_t i = 0; i < board->sample_count; i++)
        send(server, (uint8_t[]){(uint8_t)board->line[i], (uint8_t)(board->line[i] >> 8)}, 2);
    server->is_line_due = server->is_streaming;
    afe_delay_line(server->camera, server->line_s);
}

static void print_codes(const afe_server *server, size_t first)
{
    const afe_camera_board *board = &server->camera->board;
    char text[8];

    for (size_t i = first; i < board->lit_count; i++)
        send(server, text,
             (size_t)snprintf(text, sizeof text, "%u,", board->line[board->first_lit + i]));
    send(server, "\r\n", 2);
}

/* As with a sketch, opening the port brings a pause, a banner, and a line that lacks its start. */
static void serve_text(afe_server *server)
{
    static const char banner[] = "afekit emulate\r\n";
    const afe_camera_board *board = &server->camera->board;

    while (board->receive(board->context) >= 0)
        ;
    if (!server->is_line_due)
        afe_delay_line(server->camera, RESET_S);
    server->is_line_due = server->camera->is_line_wanted = true;
    if (!server->has_started && afe_monotonic_s() < server->camera->due_s)
        return;
    if (!server->has_started) {
        send(server, banner, sizeof banner - 1);
        print_codes(server, board->lit_count / 2);
        server->has_started = true;
    }
    if (afe_camera_take_line(&server->camera->core))
        print_codes(server, 0);
}

const afe_served_protocol *afe_find_served_protocol(const char *name, afe_error *error)
{
    static const afe_served_protocol protocols[] = {
        {"afekit", .serve = serve_own},
        {"rossel", "tcd1304", "adc", "buffer=0", AFE_ROSSEL_SAMPLES, serve_rossel},
        {"text", "c12880ma", "adc", .serve = serve_text}};
    afe_names names = {0};
    size_t index = 0;

    for (size_t i = 0; i < AFE_COUNT(protocols); i++)
        afe_names_add(&names, protocols[i].name);
    return !name || afe_names_find(&names, "protocol", name, &index, error) ? &protocols[index]
                                                                            : NULL;
}
