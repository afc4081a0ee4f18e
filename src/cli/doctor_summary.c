#include "cli/doctor.h"

static const char *const alignments[] = {[AFE_RIGHT_ALIGNED] = "right",
                                         [AFE_LEFT_ALIGNED] = "left",
                                         [AFE_SCALED] = "scaled",
                                         [AFE_NOT_CODES] = NULL};

static const char *polarity_name(const afe_analysis *analysis)
{
    return (const char *[]){"falling", "unknown", "rising"}[analysis->polarity + 1];
}

static void describe_depth(const afe_scale *scale, cli_fact *fact)
{
    static const char *const words[] = {[AFE_RIGHT_ALIGNED] = "",
                                        [AFE_LEFT_ALIGNED] = ", left-aligned",
                                        [AFE_SCALED] = ", scaled to 16"};

    if (scale->alignment == AFE_NOT_CODES)
        cli_set_fact(fact, "Bit depth", "unknown: the values are not codes");
    else
        cli_set_fact(fact, "Bit depth", "%u%s%s", scale->bits,
                     scale->bits_are_known ? "" : " or more", words[scale->alignment]);
}

static void describe_regions(const afe_sensor_layout *regions, cli_fact *fact)
{
    const struct {
        const char *name;
        size_t count;
    } parts[] = {{"dummy", regions->dummy},
                 {regions->dummy ? "shielded" : "dummy or shielded", regions->shielded},
                 {"half lit", regions->transition},
                 {"active", regions->active},
                 {"trailing", regions->trailing}};

    cli_set_fact(fact, "Line", "%s", afe_first_active(regions) == 0 ? "no unlit pixels show" : "");
    for (size_t i = 0; afe_first_active(regions) > 0 && i < AFE_COUNT(parts); i++) {
        if (parts[i].count > 0)
            cli_extend_fact(fact, ", ", "%zu %s", parts[i].count, parts[i].name);
    }
}

static void describe_advice(const doctor_case *c, cli_fact *fact)
{
    cli_set_fact(fact, "Try", "%s", "");
    for (unsigned slot = 0; slot < AFE_MAX_SLOTS; slot++) {
        if (c->advice.after[slot] != c->advice.before[slot])
            cli_extend_fact(fact, " ", "--reg %u=0x%03X",
                            c->chip->part->frontend->registers[slot].address,
                            c->advice.after[slot]);
    }
    if (c->advice.is_out_of_range)
        cli_extend_fact(fact, " ", "(the chip's range ends short of a cure)");
    if (fact->value[0] == '\0')
        cli_set_fact(fact, "Try", "the registers as they are");
}

size_t cli_doctor_facts(const doctor_case *c, cli_fact *facts)
{
    static const char *const polarities[] = {"light lowers the values", "unknown",
                                             "light raises the values"};
    const afe_analysis *analysis = c->analysis;
    const afe_frame *frame = analysis->found_width ? &analysis->frame : c->given;
    const char *colours = analysis->is_mosaic ? "Bayer mosaic" : "grey";
    cli_fact *fact = facts;

    cli_set_fact(fact++, "Frame", "%zu x %zu%s, %s; read as %s", frame->width, frame->height,
                 analysis->found_width ? " as its lines repeat" : "",
                 frame->channels == 3 ? "colour" : colours, frame->form);
    describe_depth(&analysis->scale, fact++);
    cli_set_fact(fact++, "Values", "99 %% from %.6g to %.6g; neighbours differ by %.5g rms",
                 analysis->low, analysis->high, analysis->noise * sqrt(2));
    cli_set_fact(fact++, "Polarity", "%s", polarities[analysis->polarity + 1]);
    describe_regions(&analysis->regions, fact++);
    if (analysis->repair_count > 0 || c->is_written) {
        cli_set_fact(fact, "-o undoes", "%s",
                     analysis->repair_count > 0 ? "" : "nothing; it writes the frame as it is");
        for (size_t i = 0; i < analysis->repair_count; i++)
            cli_extend_fact(fact, ", ", "%s", analysis->repairs[i]);
        fact++;
    }
    if (c->chip)
        describe_advice(c, fact++);
    return (size_t)(fact - facts);
}

void cli_print_case(FILE *stream, const doctor_case *c)
{
    cli_fact facts[DOCTOR_FACTS];

    fprintf(stream, "%s\n", c->name);
    cli_print_facts(stream, facts, cli_doctor_facts(c, facts));
    cli_print_findings(stream, &c->analysis->findings);
}

static json_t *regions_json(const afe_sensor_layout *r)
{
    return json_pack("{sI sI sI sI sI}", "dummy", (json_int_t)r->dummy, "shielded",
                     (json_int_t)r->shielded, "transition", (json_int_t)r->transition, "active",
                     (json_int_t)r->active, "trailing", (json_int_t)r->trailing);
}

static json_t *advice_json(const doctor_case *c)
{
    json_t *list = json_array();

    for (unsigned slot = 0; slot < AFE_MAX_SLOTS; slot++) {
        if (c->advice.after[slot] != c->advice.before[slot])
            list = cli_json_append(
                list, json_pack("{si ss si si}", "address",
                                c->chip->part->frontend->registers[slot].address, "name",
                                c->chip->part->frontend->registers[slot].name, "value",
                                c->advice.after[slot], "was", c->advice.before[slot]));
    }
    return list;
}

json_t *cli_case_json(const doctor_case *c)
{
    const afe_analysis *analysis = c->analysis;
    const afe_frame *frame = analysis->found_width ? &analysis->frame : c->given;
    json_t *repaired = json_array();

    for (size_t i = 0; i < analysis->repair_count; i++)
        repaired = cli_json_append(repaired, json_string(analysis->repairs[i]));
    return json_pack(
        "{ss sI sI si sb so ss? ss sf so so so so}", "name", c->name, "width",
        (json_int_t)frame->width, "height", (json_int_t)frame->height, "channels",
        (int)frame->channels, "mosaic", analysis->is_mosaic, "bits",
        analysis->scale.alignment == AFE_NOT_CODES ? json_null()
                                                   : json_integer(analysis->scale.bits),
        "alignment", alignments[analysis->scale.alignment], "polarity", polarity_name(analysis),
        "noise", analysis->noise, "regions", regions_json(&analysis->regions), "repaired", repaired,
        "registers", advice_json(c), "findings", cli_findings_json(&analysis->findings));
}
