/* libFuzzer's entry, for the target that $AFEKIT_FUZZ names. Without one, it lists them. */
#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The signatures are libFuzzer's. */
int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const fuzz_target *target;

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    const char *name = getenv("AFEKIT_FUZZ");

    (void)argc;
    (void)argv;
    for (target = fuzz_targets; target->name; target++) {
        if (!name)
            puts(target->name);
        else if (strcmp(name, target->name) == 0)
            return 0;
    }
    if (name)
        fprintf(stderr, "There is no target '%s'.\n", name);
    exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_run(target, (fuzz_input){bytes, size});
    return 0;
}
