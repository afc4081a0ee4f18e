#include "command/commands.h"

#include "base/names.h"

const afe_command *const afe_commands[] = {
    &afe_scan_command,    &afe_regs_command,  &afe_clocks_command,   &afe_capture_command,
    &afe_emulate_command, &afe_check_command, &afe_digitize_command, &afe_doctor_command,
    &afe_measure_command, &afe_link_command,  &afe_chips_command,    NULL};

const afe_command *afe_find_command(const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (const afe_command *const *command = afe_commands; *command; command++)
        afe_names_add(&names, (*command)->name);
    return afe_names_find(&names, "command", name, &index, error) ? afe_commands[index] : NULL;
}
