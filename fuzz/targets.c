#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK "check " FUZZ_INPUT " --json"
#define DIGITIZE "digitize " FUZZ_INPUT " --chip ad9826 --json"
#define DOCTOR "doctor " FUZZ_INPUT " --json"

const fuzz_target fuzz_targets[] = {
    {"vcd", fuzz_command, CHECK " --report report.html", "$"},
    {"logic-csv", fuzz_command, CHECK, ""},
    {"sigrok", fuzz_session, CHECK, ""},
    {"ila", fuzz_ila, CHECK " --sample-rate 50MHz", ""},
    {"saleae", fuzz_command, CHECK " --pin SCLK=Channel_0", "<SALEAE>"},
    {"wave-table", fuzz_command, DIGITIZE, ""},
    {"wave-raw", fuzz_command, DIGITIZE, "Title:"},
    {"wave-ltspice", fuzz_command, DIGITIZE, "T"},
    {"picture", fuzz_picture, NULL, ""},
    {"npy", fuzz_command, DOCTOR, "\x93NUMPY"},
    {"fits", fuzz_command, DOCTOR, "SIMPLE  ="},
    {"fits-output", fuzz_command, DOCTOR " -o out.fits", "SIMPLE  ="},
    {"npz", fuzz_npz, DOCTOR, ""},
    {"gzip", fuzz_command, DOCTOR, "\x1F\x8B"},
    {"tiff-pages", fuzz_command, DOCTOR " -o out.tif", "II*"},
    {"text-and-binary", fuzz_command, DOCTOR, ""},
    {"text-frame", fuzz_text_frame, NULL, ""},
    {"emva", fuzz_descriptor, NULL, ""},
    {"words", fuzz_words, "regs --json", ""},

    {"camera-board", fuzz_board, NULL, ""},
    {"camera-afekit", fuzz_host, "afekit", ""},
    {"camera-rossel", fuzz_host, "rossel", ""},
    {"camera-text", fuzz_host, "text", ""},

    {"adi", fuzz_pins, "ad9826 ht82v24", ""},
    {"xrd9824", fuzz_pins, "xrd9824 xrd98l23", ""},
    {"xrd9855", fuzz_pins, "xrd9855 xrd9856 xrd98l55 xrd98l56", ""},
    {"adc", fuzz_pins, "adc", ""},
    {"wm8199", fuzz_pins, "wm8199", ""},
    {"isl34341", fuzz_pins, "isl34341", ""},
    {"sensors", fuzz_pins, NULL, ""},
    {0},
};

void fuzz_run(const fuzz_target *target, fuzz_input input)
{
    const size_t length = strlen(target->magic);

    if (input.size >= length && memcmp(input.bytes, target->magic, length) == 0)
        target->run(target->subject, input);
}

void fuzz_require(bool holds, const char *property)
{
    if (holds)
        return;
    fprintf(stderr, "It is not true that %s.\n", property);
    abort();
}
