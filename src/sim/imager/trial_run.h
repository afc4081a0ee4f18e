/* Finds out whether the line engine would miss something that edges show. */
#ifndef AFEKIT_SIM_IMAGER_TRIAL_RUN_H
#define AFEKIT_SIM_IMAGER_TRIAL_RUN_H

#include "sim/imager/imager.h"

/*
 * Reads a few harsh rows on two boards of its own, one with each engine. `obstacle` is NULL if
 * the line engine will do, and otherwise a phrase that says why not.
 */
bool afe_trial_run(const afe_imager_setup *setup, const char **obstacle, afe_error *error);

#endif
