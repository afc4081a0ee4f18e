#include "tools/chips/chips.h"
#include "command/command.h"

static const afe_command_option options[] = {{0}};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_chips(request, job, error);
}

const afe_command afe_chips_command = {
    .name = "chips",
    .summary = "list the chips and sensors, or describe one",
    .usage = "afekit chips [CHIP | SENSOR] [--json]\n",
    .description =
        "Lists the chips and sensors. With a name, lists its pins, settings, timing rules and\n"
        "parameters, and whether each figure is the datasheet's, a sibling part's or assumed.\n",
    .examples = "example: afekit chips ad9826\n",
    .request_size = sizeof(afe_chips_request),
    .options = options,
    .operand = {.parse = afe_take_sole,
                AFE_REQUEST_FIELD(afe_chips_request, part),
                .second = "chip; name one at a time"},
    .tool = run,
};
