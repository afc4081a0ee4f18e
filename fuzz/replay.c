/*
 * usage: afekit-replay FOLDER CHANGES
 * Runs each target on the files in its folder, and on seeded changes of each. It needs no
 * libFuzzer.
 */
#include "fuzz.h"
#include "model/noise.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

enum { LONGEST = 1 << 16 };

static size_t change(uint8_t *bytes, size_t size, uint64_t seed)
{
    static const char likely[] = "0199-.e,\n\xFF";
    const afe_stream stream = afe_stream_for(seed, "changes");

    for (uint32_t i = 0; i <= seed % 4; i++) {
        const uint32_t bits = afe_random_bits(stream, i);
        bytes[(bits >> 12) % size] =
            (uint8_t)(bits & 1 ? bits >> 1 : (uint8_t)likely[(bits >> 1) % sizeof likely]);
    }
    return seed % 5 == 0 ? afe_random_bits(stream, 4) % size : size;
}

static void try_file(const fuzz_target *target, const char *path, uint64_t changes)
{
    static uint8_t original[LONGEST];
    static uint8_t changed[LONGEST];
    FILE *file = fopen(path, "rb");

    fuzz_require(file, "a case can be opened");
    const size_t size = fread(original, 1, LONGEST, file);
    fclose(file);
    for (uint64_t seed = 0; size > 0 && seed <= changes; seed++) {
        fprintf(stderr, "%s, change %u\n", path, (unsigned)seed);
        memcpy(changed, original, size);
        fuzz_run(target, (fuzz_input){changed, seed == 0 ? size : change(changed, size, seed)});
    }
}

int main(int argc, char **argv)
{
    fuzz_require(argc == 3, "a folder and a count are given");
    for (const fuzz_target *target = fuzz_targets; target->name; target++) {
        char pattern[4096];
        glob_t found;

        snprintf(pattern, sizeof pattern, "%s/%s/*", argv[1], target->name);
        fuzz_require(glob(pattern, 0, NULL, &found) == 0, "each target has cases");
        for (size_t i = 0; i < found.gl_pathc; i++)
            try_file(target, found.gl_pathv[i], strtoull(argv[2], NULL, 10));
        globfree(&found);
    }
    return 0;
}
