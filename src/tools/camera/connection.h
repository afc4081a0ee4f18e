/* A camera at the other end of a port, in any of the protocols. */
#ifndef AFEKIT_TOOLS_CAMERA_CONNECTION_H
#define AFEKIT_TOOLS_CAMERA_CONNECTION_H

#include "firmware/core/protocol.h"
#include "sim/config.h"
#include "tools/camera/protocol.h"

/* Opening the port resets an Uno, whose boot loader then takes about two seconds. */
#define AFE_USUAL_TIMEOUT_S 5.0

/* Fails unless the name is that of a protocol, or NULL. */
bool afe_check_protocol(const char *name, afe_error *error);

/* Waits until the camera has said what it is. The port must outlive the connection. */
afe_connection *afe_connect(afe_port *port, const afe_connection_setup *setup, afe_error *error);

/* Stops any stream, and frees the connection, which may be NULL. */
void afe_disconnect(afe_connection *connection);

/* info.exposure_s has what was really set. */
bool afe_set_exposure(afe_connection *connection, double exposure_s, afe_error *error);

/* The board averages if it can, and else the host does. */
bool afe_set_average(afe_connection *connection, unsigned line_count, afe_error *error);

/*
 * Reads the next sound line into `line`, and counts those that were lost before it. `lines_wanted`
 * is how many the caller means to read in a row, with this one; or 0 if it does not know.
 */
bool afe_read_line(afe_connection *connection, uint64_t lines_wanted, afe_error *error);

/* After a pause in reading: the next line is one that comes from now on. */
void afe_drop_waiting_lines(afe_connection *connection);

/* These are for afekit's own protocol, and fail on the others. They are in commands.c. */
bool afe_send_config(afe_connection *connection, const afe_config *config, afe_error *error);
bool afe_send_light(afe_connection *connection, afe_camera_light light, afe_error *error);

/* `status` is the board's: calibration may fail on a sound connection. */
bool afe_send_calibrate(afe_connection *connection, afe_status *status, afe_error *error);

#endif
