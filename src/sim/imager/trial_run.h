/* Finds out whether the line engine would miss an effect that the pin engine shows. */
#ifndef AFEKIT_SIM_IMAGER_TRIAL_RUN_H
#define AFEKIT_SIM_IMAGER_TRIAL_RUN_H

#include "sim/imager/imager.h"

/*
 * Reads worst-case rows on two temporary boards, one with each engine. Sets `reason` to NULL if the
 * line engine is enough, and otherwise to a phrase that says why it is not.
 */
bool afe_trial_run(const afe_imager_setup *setup, const char **reason, afe_error *error);

#endif
