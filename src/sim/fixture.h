/* A chip that is wired and programmed as a user asks, for voltages that come from no sensor. */
#ifndef AFEKIT_SIM_FIXTURE_H
#define AFEKIT_SIM_FIXTURE_H

#include "sim/socket.h"

/* It points into itself: open it where it will stay. */
typedef struct afe_fixture {
    afe_socket socket;
    afe_hookup hookup;
    afe_format format;
    double family_params[AFE_MAX_PARAMS];
    double dc_input_v;
} afe_fixture;

/* The parameters come from the request, and not from `model`. Close the socket even if this fails.
 */
bool afe_fixture_open(afe_fixture *fixture, const afe_chip *chip, const afe_config *request,
                      afe_model_setup model, afe_error *error);

#endif
