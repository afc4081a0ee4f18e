#include "tools/regs/regs.h"

#include "base/quantity.h"
#include "catalog/offline_device.h"
#include "tools/common/register_table.h"
#include "tools/regs/device.h"

#include <ctype.h>
#include <math.h>

typedef struct assignment_text {
    char text[24];
} assignment_text;

/* Only with all four digits, so that a list of bare register words is not taken for frames. */
static bool decode_frame(const afe_part_info *chip, const char *text, assignment_text *assignment,
                         afe_error *error)
{
    const afe_frontend_class *frontend = chip->part->frontend;
    uint64_t frame = 0;

    if (strlen(text) != strlen("0x0000") || tolower((unsigned char)text[1]) != 'x' ||
        !afe_parse_whole(text, UINT16_MAX, &frame, error))
        return afe_fail(error, "'%s' is neither ADDR=VALUE nor a whole SPI frame, such as 0x10A0",
                        text);

    const afe_frame_fields write = afe_decode_spi(frontend, (uint16_t)frame);
    if (write.is_read || afe_register_slot(frontend, write.address) < 0)
        return afe_fail(error, "%s is no write to a register of the %s", text, chip->part->name);
    snprintf(assignment->text, sizeof assignment->text, "%u=%u", write.address, write.word);
    return true;
}

/* Turns the frames in the list into ADDR=VALUE, with their text in `decoded`. */
static bool decode_frames(const afe_part_info *chip, afe_assignments *list,
                          assignment_text *decoded, afe_error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        if (strchr(list->items[i], '='))
            continue;
        if (!decode_frame(chip, list->items[i], &decoded[i], error))
            return false;
        list->items[i] = decoded[i].text;
    }
    return true;
}

/* The signal as the input passes it on. It is only a question, so too much of it is a warning. */
static double clip_signal(afe_model *chip, double signal_v)
{
    if (!chip->part->frontend->signal_limits)
        return signal_v;

    const afe_signal_limits limits = chip->part->frontend->signal_limits(chip);
    const afe_rule clipped = {limits.rule, AFE_SEVERITY_WARNING, "V",
                              "the input cannot follow this signal, so the codes are its limit's",
                              "Attenuate the signal ahead of the chip."};
    afe_check_param(chip, &clipped, signal_v, limits.low_v, limits.high_v);
    return fmax(limits.low_v, fmin(limits.high_v, signal_v));
}

static void report_channels(afe_item *root, afe_model *chip, afe_optional signal_v)
{
    static const afe_field columns[] = {{.key = "name", ""},
                                        {.key = "gain"},
                                        {.key = "offset_mv"},
                                        {.key = "code", "", .width = 5},
                                        {.label = "", NULL, AFE_HEX, 4},
                                        {.key = "in_use"},
                                        {.label = ""}};
    const afe_frontend_class *frontend = chip->part->frontend;
    const double level_v = afe_optional_or(signal_v, 0);
    const double clipped_v = signal_v.is_given ? clip_signal(chip, level_v) : 0;
    afe_item *table = afe_report_table(root, "channels", NULL, columns, AFE_COUNT(columns));

    afe_report_title(table, "An ideal part's codes for %s above black",
                     afe_format_quantity(level_v, "V").text);
    if (!signal_v.is_given)
        afe_report_only(table, AFE_FORM_JSON);
    for (unsigned channel = 0; channel < frontend->channel_count; channel++) {
        const afe_channel_state state = frontend->channel(chip, channel, clipped_v);
        afe_report_row(table, (afe_value[]){AFE_STRING(afe_channel_name(chip, channel)),
                                            AFE_REAL(state.gain), AFE_REAL(state.offset_v * 1e3),
                                            AFE_INTEGER(state.code), AFE_INTEGER(state.code),
                                            AFE_BOOLEAN(state.in_use),
                                            AFE_STRING(state.in_use ? "" : "(not in use)")});
    }
}

static void report_as_c(afe_item *root, const afe_board *board)
{
    const afe_part *part = board->chip->part;
    afe_item *code =
        afe_report_note(afe_report_section(root, NULL, ""),
                        "/* One 16-bit SPI frame for each register: mode 0, MSB first. */\n"
                        "static const uint16_t %s_frames[%u] = {\n",
                        part->name, part->frontend->register_count);

    for (unsigned slot = 0; slot < part->frontend->register_count; slot++) {
        const afe_register *described = &part->frontend->registers[slot];
        afe_report_extend(code, "    0x%04X, /* %s */\n",
                          afe_frame_for(board->chip_info->driver, described->address,
                                        afe_written_word(&board->device, slot)),
                          described->name);
    }
    afe_report_extend(code, "};");
}

/* Words that were worked out from settings are meant, however much they look like mistakes. */
static void audit(afe_model *chip, bool is_from_settings)
{
    const afe_frontend_class *frontend = chip->part->frontend;
    const bool may_be_mistaken = frontend->suspect && !is_from_settings;

    frontend->audit(chip);
    for (unsigned slot = 0; may_be_mistaken && slot < frontend->register_count; slot++)
        frontend->suspect(chip, slot, AFE_NO_TIME);
    for (size_t i = 0; i < chip->findings.count; i++)
        chip->findings.items[i].first_time_ps = AFE_NO_TIME; /* simulated time means nothing here */
}

static void report(afe_item *root, const afe_regs_request *request, const afe_board *board,
                   bool was_read)
{
    afe_model *chip = board->chip;
    const char *origin =
        was_read ? ", as read from the chip" : ", as written; this chip cannot be read";

    afe_report_title(root, "%s registers%s", chip->part->name, request->device ? origin : "");
    afe_report_data(root, "chip", AFE_STRING(chip->part->name));
    afe_report_registers(root, NULL, chip);
    report_channels(root, chip, request->signal_v);
    if (request->config.settings.count > 0)
        report_as_c(root, board);
    afe_report_findings(root, chip->findings.items, chip->findings.count);
}

static bool program_front_end(const afe_part_info *chip, const afe_regs_request *request,
                              afe_item *root, afe_error *error)
{
    const bool has_settings = request->config.settings.count > 0;
    afe_config config = request->config;
    assignment_text decoded[AFE_MAX_ASSIGNMENTS];
    afe_board board;
    bool was_read = false;

    if (!decode_frames(chip, &config.registers, decoded, error))
        return false;

    /* Words to explain start from power-on; words to work out, from the driver's. */
    const afe_board_setup setup = {chip, .host = AFE_HOST_PLAIN, .config = &config,
                                   .specimen.ideal = true};
    const bool done = afe_board_open(&board, &setup, error) &&
                      (!has_settings || afe_board_start(&board, NULL, error)) &&
                      afe_config_program(&config, chip, &board.device, error) &&
                      (!request->device ||
                       afe_program_real_chip(request->device, &config, &board, &was_read, error));
    if (done) {
        audit(board.chip, has_settings);
        report(root, request, &board, was_read);
    }
    afe_board_close(&board);
    return done;
}

static bool program_link_chip(const afe_part *part, const afe_regs_request *request, afe_item *root,
                              afe_error *error)
{
    static const afe_field columns[] = {{.key = "address", "", NULL, AFE_HEX, 2},
                                        {.key = "name"},
                                        {.label = ""},
                                        {.key = "value", "", NULL, AFE_HEX, 2}};
    const afe_assignments *words = &request->config.registers;
    afe_link_word read[AFE_MAX_ASSIGNMENTS];

    if (!request->device || words->count == 0)
        return afe_fail(error,
                        "the %s is a video link with no published registers; give %s and "
                        "addresses, or see 'afekit link'",
                        part->name, AFE_ARG("device"));
    if (!afe_program_real_link_chip(request->device, (uint8_t)request->straps, words, read, error))
        return false;

    afe_report_data(root, "chip", AFE_STRING(part->name));
    afe_item *table = afe_report_table(root, "registers", NULL, columns, AFE_COUNT(columns));
    for (size_t i = 0; i < words->count; i++)
        afe_report_row(table, (afe_value[]){AFE_INTEGER(read[i].address), AFE_STRING(""),
                                            AFE_STRING("reads"), AFE_INTEGER(read[i].value)});
    afe_report_only(afe_report_findings(root, NULL, 0), AFE_FORM_JSON);
    return true;
}

bool afe_tool_regs(const afe_regs_request *request, afe_job *job, afe_error *error)
{
    if (!request->chip)
        return afe_fail(error, "name a chip, as in 'afekit regs ad9826 0=0xD8'");

    const afe_part_info *chip = afe_catalog_find(AFE_LINKS, request->chip, error);
    if (chip)
        return program_link_chip(chip->part, request, &job->report.root, error);
    chip = afe_catalog_find(AFE_FRONT_ENDS, request->chip, error);
    return chip && afe_require_registers(chip->part, error) &&
           program_front_end(chip, request, &job->report.root, error);
}
