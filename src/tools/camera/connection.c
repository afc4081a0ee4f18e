#include "tools/camera/connection.h"

#include "base/names.h"

#include <stdlib.h>

static const afe_protocol *const protocols[] = {&afe_own_protocol, &afe_rossel_protocol,
                                                &afe_text_protocol};

static const afe_protocol *find_protocol(const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (size_t i = 0; i < AFE_COUNT(protocols); i++)
        afe_names_add(&names, protocols[i]->name);
    return !name || afe_names_find(&names, "protocol", name, &index, error) ? protocols[index]
                                                                            : NULL;
}

bool afe_check_protocol(const char *name, afe_error *error)
{
    return find_protocol(name, error) != NULL;
}

afe_connection *afe_connect(afe_port *port, const afe_connection_setup *setup, afe_error *error)
{
    const afe_protocol *protocol = find_protocol(setup->protocol, error);
    afe_connection *c = protocol ? calloc(1, sizeof *c) : NULL;

    if (c) {
        c->setup = *setup;
        c->setup.timeout_s = setup->timeout_s > 0 ? setup->timeout_s : AFE_USUAL_TIMEOUT_S;
        c->protocol = protocol;
        c->port = port;
        c->board_average = c->host_average = 1;
        c->state = calloc(1, protocol->state_size);
        c->line = malloc(AFE_MAX_LINE_SAMPLES * sizeof *c->line);
        c->sums = malloc(AFE_MAX_LINE_SAMPLES * sizeof *c->sums);
    }
    if (protocol && (!c || !c->state || !c->line || !c->sums))
        (void)afe_fail_memory(error);
    else if (protocol && protocol->greet(c, error)) {
        c->info.light_lowers_codes =
            setup->polarity == 0 ? c->info.light_lowers_codes : setup->polarity < 0;
        return c;
    }
    afe_disconnect(c);
    return NULL;
}

void afe_disconnect(afe_connection *connection)
{
    if (!connection)
        return;
    if (connection->state && connection->protocol->stop)
        connection->protocol->stop(connection);
    free(connection->state);
    free(connection->line);
    free(connection->sums);
    free(connection);
}

bool afe_set_exposure(afe_connection *connection, double exposure_s, afe_error *error)
{
    if (!connection->protocol->set_exposure)
        return afe_fail(error, "a board that speaks '%s' sets its own %s",
                        connection->protocol->name, AFE_ARG("exposure"));
    return connection->protocol->set_exposure(connection, exposure_s, error);
}

bool afe_set_average(afe_connection *connection, unsigned line_count, afe_error *error)
{
    const bool is_on_board = line_count <= connection->info.most_averaged;

    connection->board_average = is_on_board ? line_count : 1;
    connection->host_average = is_on_board ? 1 : line_count;
    return !connection->protocol->set_average ||
           connection->protocol->set_average(connection, error);
}

void afe_drop_waiting_lines(afe_connection *connection)
{
    if (connection->protocol->drop_waiting_lines)
        connection->protocol->drop_waiting_lines(connection);
}

bool afe_read_line(afe_connection *connection, uint64_t lines_wanted, afe_error *error)
{
    const unsigned count = connection->host_average;
    const size_t samples = connection->info.samples;

    for (unsigned taken = 0; taken < count; taken++) {
        if (!connection->protocol->read_line(
                connection, lines_wanted > 0 ? lines_wanted * count - taken : 0, error))
            return false;
        for (size_t i = 0; count > 1 && i < samples; i++)
            connection->sums[i] =
                connection->line[i] + (taken > 0 ? connection->sums[i] : count / 2);
    }
    for (size_t i = 0; count > 1 && i < samples; i++)
        connection->line[i] = (uint16_t)(connection->sums[i] / count);
    return true;
}
