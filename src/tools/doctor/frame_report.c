#include "tools/doctor/frame_report.h"

#include <math.h>

static void add_size(afe_item *section, const afe_frame *given, const afe_analysis *analysis)
{
    const afe_frame *frame = analysis->found_width ? &analysis->frame : given;
    const char *one_channel = analysis->is_mosaic ? "Bayer mosaic" : "grey";

    afe_report_fact(section, "Frame", "%zu x %zu%s, %s; read as %s", frame->width, frame->height,
                    analysis->found_width ? " as its lines repeat" : "",
                    frame->channels == 3 ? "colour" : one_channel, frame->form);
    afe_report_data(section, "width", AFE_INTEGER(frame->width));
    afe_report_data(section, "height", AFE_INTEGER(frame->height));
    afe_report_data(section, "channels", AFE_INTEGER(frame->channels));
    afe_report_data(section, "mosaic", AFE_BOOLEAN(analysis->is_mosaic));
}

static void add_depth(afe_item *section, const afe_scale *scale)
{
    static const struct {
        const char *name, *words;
    } alignments[] = {[AFE_RIGHT_ALIGNED] = {"right", ""},
                      [AFE_LEFT_ALIGNED] = {"left", ", left-aligned"},
                      [AFE_SCALED] = {"scaled", ", scaled to 16"},
                      [AFE_NOT_CODES] = {NULL, ""}};
    const bool has_codes = scale->alignment != AFE_NOT_CODES;
    afe_item *bits = afe_report_add(section, AFE_FIELD("bits", "Bit depth"),
                                    has_codes ? AFE_INTEGER(scale->bits) : AFE_NULL);

    afe_report_extend(bits, "%s%s", scale->bits_are_known ? "" : " or more",
                      alignments[scale->alignment].words);
    if (!has_codes)
        afe_report_fact(section, "Bit depth", "unknown: the values are not codes");
    afe_report_data(section, "alignment", AFE_STRING(alignments[scale->alignment].name));
}

static void add_levels(afe_item *section, const afe_analysis *analysis)
{
    static const struct {
        const char *name, *words;
    } polarities[] = {{"falling", "light lowers the values"},
                      {"unknown", "unknown"},
                      {"rising", "light raises the values"}};

    afe_report_fact(section, "Values", "99 %% from %.6g to %.6g; neighbours differ by %.5g rms",
                    analysis->low, analysis->high, analysis->noise * sqrt(2));
    afe_report_fact(section, "Polarity", "%s%s", polarities[analysis->polarity + 1].words,
                    analysis->polarity_is_assumed ? ", unless the board inverts this sensor" : "");
    afe_report_data(section, "polarity", AFE_STRING(polarities[analysis->polarity + 1].name));
    afe_report_data(section, "noise", AFE_REAL(analysis->noise));
}

static void add_black(afe_item *section, const afe_analysis *analysis)
{
    const afe_area *black = &analysis->black;
    afe_item *levels = afe_report_list(section, "black_level", NULL);

    if (black->width == 0)
        return;
    afe_item *fact = afe_report_fact(section, "Black", "%s", "");
    for (unsigned channel = 0; channel < analysis->frame.channels; channel++) {
        afe_report_data(levels, NULL, AFE_REAL(analysis->black_level[channel]));
        afe_report_extend(fact, "%.6g, ", analysis->black_level[channel]);
    }
    afe_report_extend(fact, "from pixels %zu to %zu", black->x, black->x + black->width - 1);
    if (black->height < analysis->frame.height)
        afe_report_extend(fact, " of lines %zu to %zu", black->y, black->y + black->height - 1);
}

static void add_regions(afe_item *section, const afe_analysis *analysis)
{
    const afe_sensor_layout *layout = &analysis->regions;
    const bool is_stated = afe_frame_sections(&analysis->frame).overscan.width > 0;
    const char *unlit = layout->dummy ? "shielded" : "dummy or shielded";
    const struct {
        const char *key, *words;
        size_t count;
    } regions[] = {{"dummy", "dummy", layout->dummy},
                   {"shielded", is_stated ? "overscan" : unlit, layout->shielded},
                   {"transition", is_stated ? "unused" : "half lit", layout->transition},
                   {"active", "active", layout->active},
                   {"trailing", "trailing", layout->trailing}};
    const bool has_unlit = layout->active < analysis->frame.width;
    afe_item *fact =
        afe_report_fact(section, "Line", "%s", has_unlit ? "" : "no unlit pixels show");
    afe_item *counts = afe_report_section(section, "regions", NULL);
    const char *separator = "";

    for (size_t i = 0; i < AFE_COUNT(regions); i++) {
        afe_report_data(counts, regions[i].key, AFE_INTEGER(regions[i].count));
        if (has_unlit && regions[i].count > 0) {
            afe_report_extend(fact, "%s%zu %s", separator, regions[i].count, regions[i].words);
            separator = ", ";
        }
    }
}

static void add_dark(afe_item *section, const afe_analysis *analysis)
{
    const afe_scene_figures *figures = &analysis->figures;
    afe_item *dark = afe_report_section(section, "dark", "As a dark frame");
    afe_item *noise =
        afe_report_add(dark, AFE_FIELD("read_noise", "Read noise", "rms", AFE_GENERAL, 3),
                       AFE_REAL(figures->read_noise));

    if (isnan(figures->fixed_pattern))
        afe_report_extend(noise, ", with the fixed pattern; more lines would tell them apart");
    afe_report_extend(
        afe_report_add(dark, AFE_FIELD("fixed_pattern", "Fixed pattern", "rms", AFE_GENERAL, 3),
                       AFE_REAL(figures->fixed_pattern)),
        ", from column to column");
    afe_report_add(dark, AFE_FIELD("hot_pixels", "Hot pixels"), AFE_INTEGER(analysis->hot_pixels));
}

static void add_colours(afe_item *section, const char *key, const char *label, const double *values,
                        unsigned count, int digits)
{
    afe_item *list = afe_report_list(section, key, NULL);
    afe_item *fact = afe_report_fact(section, label, "%s", "");

    for (unsigned colour = 0; colour < count; colour++) {
        afe_report_data(list, NULL, AFE_REAL(values[colour]));
        afe_report_extend(fact, "%s%.*g", colour > 0 ? ", " : "", digits, values[colour]);
    }
}

static void add_white(afe_item *section, const afe_analysis *analysis)
{
    const afe_scene_figures *figures = &analysis->figures;
    afe_item *white = afe_report_section(section, "white", "As a white frame");

    add_colours(white, "levels", analysis->black.width > 0 ? "Above black" : "Levels",
                figures->levels, figures->colour_count, 5);
    add_colours(white, "gains", "Gains to set", figures->gains, figures->colour_count, 4);
    afe_report_extend(afe_report_add(white,
                                     AFE_FIELD("shading_percent", "Shading", "%", AFE_DECIMALS, 1),
                                     AFE_REAL(100 * figures->shading)),
                      " in the dimmest part of the line, against the brightest");
    afe_report_extend(afe_report_add(white,
                                     AFE_FIELD("prnu_percent", "Unevenness", "%", AFE_DECIMALS, 2),
                                     AFE_REAL(100 * figures->prnu)),
                      " rms from column to column");
}

void afe_report_analysis(afe_item *section, const afe_frame *given, const afe_analysis *analysis)
{
    add_size(section, given, analysis);
    add_depth(section, &analysis->scale);
    add_levels(section, analysis);
    add_regions(section, analysis);
    add_black(section, analysis);
    if (analysis->figures.colour_count > 0)
        (analysis->setup.scene == AFE_DARK_SCENE ? add_dark : add_white)(section, analysis);
}

void afe_report_repairs(afe_item *section, const afe_analysis *analysis, bool is_written)
{
    afe_item *list = afe_report_list(section, "repaired", NULL);

    if (analysis->repair_count == 0 && !is_written)
        return;
    afe_item *fact = afe_report_fact(
        section, AFE_ARG("output") " undoes", "%s",
                         analysis->repair_count > 0 ? "" : "nothing; it writes the frame as it is");
    for (size_t i = 0; i < analysis->repair_count; i++) {
        afe_report_data(list, NULL, AFE_STRING(analysis->repairs[i]));
        afe_report_extend(fact, "%s%s", i > 0 ? ", " : "", analysis->repairs[i]);
    }
}

void afe_report_advice(afe_item *section, const afe_part_info *chip, const afe_advice *advice)
{
    static const afe_field columns[] = {
        {.key = "address"}, {.key = "name"}, {.key = "value"}, {.key = "was"}};
    afe_item *table = afe_report_table(section, "registers", NULL, columns, AFE_COUNT(columns));
    const char *separator = "";

    if (!chip)
        return;
    if (chip->part->frontend->register_count == 0) {
        afe_report_fact(section, "Registers",
                        "none; against clipping, change the light, the "
                        "buffer or the reference");
        return;
    }
    afe_item *fact = afe_report_fact(section, "Try", "%s", "");
    for (unsigned slot = 0; slot < AFE_MAX_SLOTS; slot++) {
        const uint16_t value = advice->after[slot];
        if (value == advice->before[slot])
            continue;

        const afe_register *changed = &chip->part->frontend->registers[slot];
        afe_report_row(table,
                       (afe_value[]){AFE_INTEGER(changed->address), AFE_STRING(changed->name),
                                     AFE_INTEGER(value), AFE_INTEGER(advice->before[slot])});
        afe_report_extend(fact, "%s" AFE_ARG("reg") " %u=0x%03X", separator, changed->address,
                                             value);
        separator = " ";
    }
    if (advice->is_out_of_range)
        afe_report_extend(fact, "%s(the chip's range ends short of a cure)", separator);
    else if (separator[0] == '\0')
        afe_report_extend(fact, "the registers as they are");
}
