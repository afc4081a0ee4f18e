/* The fuzz targets. libFuzzer drives them, and so does the test fuzz.cases. */
#ifndef AFEKIT_FUZZ_FUZZ_H
#define AFEKIT_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The name of the file that holds a target's input. */
#define FUZZ_INPUT "input"

typedef struct fuzz_input {
    const uint8_t *bytes;
    size_t size;
} fuzz_input;

typedef struct fuzz_target {
    const char *name; /* and its folder under cases/ */
    void (*run)(const char *subject, fuzz_input input);
    const char *subject; /* a command line, or the names of parts */
    const char *magic;   /* other inputs belong to another parser */
} fuzz_target;

/* Up to one with no name. */
extern const fuzz_target fuzz_targets[];

/* It writes in the working folder and to standard output, and aborts if a property fails. */
void fuzz_run(const fuzz_target *target, fuzz_input input);

void fuzz_require(bool holds, const char *property);

/* camera.c */
void fuzz_board(const char *unused, fuzz_input input);
void fuzz_host(const char *protocol, fuzz_input input);

/* parsers.c */
void fuzz_command(const char *command, fuzz_input input);
void fuzz_session(const char *command, fuzz_input input);
void fuzz_ila(const char *command, fuzz_input input);
void fuzz_npz(const char *command, fuzz_input input);
void fuzz_words(const char *command, fuzz_input input);
void fuzz_picture(const char *unused, fuzz_input input);
void fuzz_text_frame(const char *unused, fuzz_input input);
void fuzz_descriptor(const char *unused, fuzz_input input);

/* pins.c */
void fuzz_pins(const char *parts, fuzz_input input);

#endif
