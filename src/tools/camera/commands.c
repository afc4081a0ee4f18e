/* The commands of afekit's own protocol for a board's front end and its light. */
#include "tools/camera/connection.h"
#include "tools/camera/packets.h"

#include <afekit/calibrate.h>

static bool require_flags(const afe_connection *c, unsigned flags, const char *argument,
                          afe_error *error)
{
    if (c->protocol != &afe_own_protocol)
        return afe_fail(error, "the protocol '%s' has nothing for %s", c->protocol->name, argument);

    const unsigned missing = flags & ~(unsigned)((const afe_packet_state *)c->state)->flags;
    if (missing & AFE_HAS_FRONT_END)
        return afe_fail(error, "%s needs a front end, and this board has a plain converter",
                        argument);
    return !missing || afe_fail(error, "%s needs a board that can switch its light", argument);
}

static bool send_register(afe_connection *c, const char *text, afe_error *error)
{
    const afe_part_info *chip = afe_catalog_find(AFE_FRONT_ENDS, c->info.chip, error);
    afe_register_word given;
    afe_packet reply;

    return chip && afe_parse_register(chip->part, text, &given, error) &&
           afe_require(c,
                       &(afe_board_command){AFE_PACKET_WRITE_REGISTER, true, given.address,
                                            given.word, 2, 0},
                       text, 0, &reply, error);
}

/* A board's clocks are made for one mode, so only gain and offset are settings here. */
static bool send_level(afe_connection *c, const char *text, afe_error *error)
{
    afe_level_setting level;
    afe_packet reply;

    if (!afe_parse_level(text, &level, error))
        return false;

    const afe_board_command command = {level.is_gain ? AFE_PACKET_SET_GAIN : AFE_PACKET_SET_OFFSET,
                                       true,
                                       level.channel < 0 ? AFE_EVERY_CHANNEL
                                                         : (uint8_t)level.channel,
                                       (uint32_t)level.units,
                                       4,
                                       0};
    return afe_require(c, &command, text, 0, &reply, error);
}

bool afe_send_config(afe_connection *connection, const afe_config *config, afe_error *error)
{
    for (size_t i = 0; i < config->registers.count; i++) {
        if (!require_flags(connection, AFE_HAS_FRONT_END, AFE_ARG("reg"), error) ||
                           !send_register(connection, config->registers.items[i], error))
            return false;
    }
    for (size_t i = 0; i < config->settings.count; i++) {
        if (!require_flags(connection, AFE_HAS_FRONT_END, AFE_ARG("set"), error) ||
                           !send_level(connection, config->settings.items[i], error))
            return false;
    }
    return true;
}

bool afe_send_light(afe_connection *connection, afe_camera_light light, afe_error *error)
{
    afe_packet reply;

    return require_flags(
        connection, AFE_HAS_LIGHT_SWITCH, AFE_ARG("light"), error) &&
        afe_require(connection,
                    &(afe_board_command){AFE_PACKET_SET_LIGHT, .value = light, .value_bytes = 1},
                    "to switch its light", 0, &reply, error);
}

bool afe_send_calibrate(afe_connection *connection, afe_status *status, afe_error *error)
{
    const double arithmetic_s = 0.1;
    const afe_board_command command = {AFE_PACKET_CALIBRATE,
                                       .work_s = AFE_MAX_ACQUISITIONS *
                                                 (afe_line_time_s(connection, 0) + arithmetic_s)};
    afe_packet reply;

    return require_flags(connection, AFE_HAS_FRONT_END | AFE_HAS_LIGHT_SWITCH,
                         AFE_ARG("calibrate"), error) &&
                         afe_exchange(connection, &command, 0, status, &reply, error);
}
