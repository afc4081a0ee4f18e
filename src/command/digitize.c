#include "tools/digitize/digitize.h"
#include "command/command.h"

#define FIELD(member) AFE_REQUEST_FIELD(afe_digitize_request, member)

static const afe_command_option options[] = {
    {"chip", "CHIP", "ht82v24 by default", afe_take_string, FIELD(chip)},
    {"sensor", "SENSOR", "sets the chip's mode, and tells where black is in a held output",
     afe_take_string, FIELD(sensor)},
    {"list", NULL, "list the waveform's channels and its time base, and stop", afe_take_flag,
     FIELD(list)},
    {"channel", "NAME", "or a number from 1; the first voltage by default", afe_take_string,
     FIELD(channel)},
    {"sample-rate", "HZ", "where it has no time base", afe_take_rate, FIELD(sample_rate_hz)},
    {"invert", NULL, "as through an inverting buffer", afe_take_flag, FIELD(invert)},
    {"pixel-rate", "HZ", "where neither reset pulses nor steps tell it", afe_take_rate,
     FIELD(pixel_rate_hz)},
    {"phase", "TIME", "when a pixel starts; the others then follow at that rate",
     afe_take_optional_quantity, FIELD(phase_s), .unit = "s"},
    {"reference", "TIME", "the clocks' sampling edges, from a pixel's start;",
     afe_take_optional_quantity, FIELD(reference_s), .unit = "s"},
    {"video", "TIME", "  by default, where each plateau is quietest", afe_take_optional_quantity,
     FIELD(video_s), .unit = "s"},
    {"black", "VOLTS", "a held output's level without light; by default, its dark pixels'",
     afe_take_optional_quantity, FIELD(black_v), .unit = "V"},
    {"reg", "ADDR=VALUE", "a register's word", afe_take_assignment, FIELD(config.registers)},
    {"set", "KEY=VALUE", "a mode, gain or offset; 'afekit chips CHIP' lists them",
     afe_take_assignment, FIELD(config.settings)},
    {"param", "KEY=VALUE", "a parameter of the chip, or dc_input", afe_take_assignment,
     FIELD(config.params)},
    {"ideal", NULL, "a chip with no errors and no noise; else --seed N draws one", afe_take_flag,
     FIELD(ideal)},
    {"seed", "N", NULL, afe_take_whole, FIELD(seed), .most = UINT64_MAX},
    {"sweep", NULL, "map signal and noise against the two instants", afe_take_flag, FIELD(sweep)},
    {"output", "FILE", "the codes: as a list for .csv and -, or as a picture of one row",
     afe_take_string, FIELD(output), .letter = 'o'},
    {"report", "FILE.html", "draw the waveform with the sampling points", afe_take_string,
     FIELD(report)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_digitize(request, job, error);
}

const afe_command afe_digitize_command = {
    .name = "digitize",
    .summary = "turn a sensor's waveform into a chip's codes, and find where to sample",
    .usage = "afekit digitize WAVEFORM --chip CHIP [OPTION]...\n",
    .description = "Gives the codes that a chip would make of a sensor's output. WAVEFORM is an\n"
                   "oscilloscope's CSV, LTspice text, or ngspice's raw or wrdata file.\n",
    .examples =
        "example: afekit digitize scope.csv --chip ad9826 --set channels=1 --sweep -o codes.csv\n"
        "         afekit digitize scope.csv --sensor tcd1304 --chip adc -o codes.csv\n",
    .request_size = sizeof(afe_digitize_request),
    .options = options,
    .operand = {.parse = afe_take_sole, FIELD(waveform), .second = "waveform"},
    .tool = run,
};
