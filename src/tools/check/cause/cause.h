/*
 * Looks for the one mistake that explains a capture's findings. Each of the usual ones is undone in
 * turn, and an excerpt of the capture is replayed. The cause is the one whose undoing leaves the
 * models content.
 */
#ifndef AFEKIT_TOOLS_CHECK_CAUSE_CAUSE_H
#define AFEKIT_TOOLS_CHECK_CAUSE_CAUSE_H

#include "tools/check/cause/verdict.h"

/*
 * For a replay that has run. It reads the capture again only if there is something to explain.
 * Rough codes are such a thing, unless the pins are a guess that may itself be wrong.
 */
bool afe_find_cause(afe_cause *cause, const afe_replay *replay, bool trusts_codes,
                    afe_error *error);

#endif
