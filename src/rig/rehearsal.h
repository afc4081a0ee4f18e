/* Finds out whether the line engine would miss something that edges show. */
#ifndef AFEKIT_RIG_REHEARSAL_H
#define AFEKIT_RIG_REHEARSAL_H

#include "rig/board.h"

/*
 * Reads a few harsh rows on two boards of its own, one with each engine. `obstacle` is NULL if
 * the line engine will do, and otherwise a phrase that says why not.
 */
bool afe_rehearse(const afe_board_setup *setup, const char **obstacle, afe_error *error);

#endif
