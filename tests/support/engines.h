/* Runs an imager with both engines. A text is as write_recipe() takes it. */
#ifndef AFEKIT_TESTS_ENGINES_H
#define AFEKIT_TESTS_ENGINES_H

#include "support/imagers.h"

/* Calibrates and reads some rows. Fails on any finding, and if the codes differ. */
void compare_engines(const char *text);

/* Why the line engine would not do; or NULL. */
const char *pin_engine_reason_of(const char *text);

#endif
