#include "tools/check/cause/verdict.h"

/* What the cured findings have among them. */
typedef struct cure {
    int evidence, strongest;
    int strong_count;
    bool has_error;
    bool has_count;    /* of clocks in a frame or a pixel, however uncertain */
    bool has_disorder; /* something that no clock a little early or late would cause */
    bool has_spi_mode;
    bool has_rare_fault; /* one that comes about as often as the glitches do */
} cure;

static bool is_about_an_instant(const afe_finding *finding)
{
    return (finding->unit && strcmp(finding->unit, "ns") == 0) ||
           strcmp(finding->rule, "spi-mode") == 0 || strcmp(finding->rule, "reset-sample") == 0;
}

static cure find_symptoms(afe_cause *cause, const afe_comparison *comparison)
{
    enum { FAULTS_PER_GLITCH = 4 };
    const afe_findings *before = &comparison->as_captured->replay->findings;
    const afe_findings *after = &comparison->corrected->replay->findings;
    cure c = {0};

    for (const afe_finding *f = before->items; f < before->items + before->count; f++) {
        const afe_finding *left = afe_find_same_problem(after, f);
        const int evidence = afe_evidence_of(f);
        const bool is_count = f->unit && strcmp(f->unit, "clocks") == 0;

        if (left && afe_evidence_of(left) >= evidence)
            continue;
        afe_findings_add(&cause->symptoms, f);
        c.evidence += evidence;
        c.strongest = evidence > c.strongest ? evidence : c.strongest;
        c.strong_count += evidence == AFE_STRONG_EVIDENCE;
        c.has_error |= f->severity == AFE_SEVERITY_ERROR;
        c.has_spi_mode |= strcmp(f->rule, "spi-mode") == 0;
        c.has_count |= is_count;
        c.has_disorder |= evidence >= AFE_GOOD_EVIDENCE && !is_about_an_instant(f);
        c.has_rare_fault |= (evidence > 0 || is_count) &&
                            f->count <= FAULTS_PER_GLITCH * cause->mistake.glitch_count;
    }
    return c;
}

static void keep_writes(afe_cause *cause, const afe_trial *meant, const afe_trial *as_captured)
{
    size_t same = 0;

    while (same < meant->write_count && same < as_captured->write_count &&
           meant->writes[same].address == as_captured->writes[same].address &&
           meant->writes[same].value == as_captured->writes[same].value)
        same++;
    cause->write_count = same < meant->write_count ? meant->write_count : 0;
    cause->first_other_write = same;
    if (same < as_captured->write_count)
        cause->received = as_captured->writes[same];
    memcpy(cause->writes, meant->writes, cause->write_count * sizeof cause->writes[0]);
}

/*
 * A mistake must not "explain" the findings by keeping the board from doing something. It may do
 * less of one thing only if it does more of another, as when two clocks change places.
 */
static bool is_as_active(const afe_trial *corrected, const afe_trial *as_captured,
                         bool must_do_more)
{
    const afe_replay *now = corrected->replay;
    const afe_replay *before = as_captured->replay;
    const uint64_t counts[][2] = {
        {corrected->access_count, as_captured->access_count},
        {corrected->access_count > 0, as_captured->transfer_count + before->serial.frames > 0},
        {now->decoder.conversion_count, before->decoder.conversion_count},
        {now->decoder.count, before->decoder.count},
        {now->sampling.video_count, before->sampling.video_count},
        {now->sampling.instant_count - now->sampling.video_count,
         before->sampling.instant_count - before->sampling.video_count},
        {now->sampling.judged_pixels, before->sampling.judged_pixels},
        {now->sampling.video_plateau.count, before->sampling.video_plateau.count},
        {now->lines.exposures_ps.count > 0, before->lines.exposures_ps.count > 0},
    };
    bool does_less = false;
    bool does_more = false;

    for (size_t i = 0; i < AFE_COUNT(counts); i++) {
        if (counts[i][0] < (counts[i][1] + 15) / 16)
            return false;
        does_less |= 2 * counts[i][0] < counts[i][1];
        does_more |= 2 * counts[i][0] > 3 * counts[i][1];
    }
    return (does_more || !(does_less || must_do_more)) &&
           now->decoder.conversion_count >= now->sampling.video_count / 2;
}

/* How many pins idle at another level than the one at which they usually rest. */
static int count_restless_pins(const afe_trial *trial, const afe_comparison *comparison)
{
    const afe_replay *replay = trial->replay;
    int count = 0;

    for (size_t target = 0; target < AFE_TARGET_LINE; target++) {
        const afe_map_target *mapped = &replay->pin_map.targets[target];
        const afe_part_info *info = afe_catalog_entry(mapped->part);
        const uint64_t high = info ? afe_part_pins(mapped->part, info->rest_high) : 0;

        for (uint64_t pins = afe_control_pins(replay, target); pins; pins &= pins - 1) {
            const afe_pin_source *source = &mapped->sources[__builtin_ctzll(pins)];
            const int wire = afe_excerpt_find(comparison->excerpt, source);

            if (wire >= 0)
                count += ((comparison->idle_levels >> wire & 1) != source->is_inverted) !=
                         ((pins & -pins & high) != 0);
        }
    }
    return count;
}

/*
 * Some change of the wiring will often cure a clock that is merely late, by chance. So there must
 * be a second sign: a pin's idle level, the sample with which a burst starts, or several broken
 * rules.
 */
static bool has_second_sign(const afe_cause *cause, const cure *c, const afe_comparison *comparison)
{
    const afe_replay *before = comparison->as_captured->replay;
    const afe_pin_place *pins = cause->mistake.pins;
    const int calmed = count_restless_pins(comparison->as_captured, comparison) -
                       count_restless_pins(comparison->corrected, comparison);
    const bool is_free_running =
        before->wiring && pins[0].target == AFE_TARGET_CHIP &&
        AFE_PIN(pins[0].pin) == afe_part_pin(before->setup.chip, before->wiring->conversion_clock);

    /* The wrong SPI mode garbles the words by itself. */
    if (c->has_spi_mode && !c->has_count)
        return calmed > 0;
    switch (cause->mistake.kind) {
    case AFE_PIN_INVERTED:
    case AFE_SENSOR_INVERTED:
        return calmed > 0 || (is_free_running && c->strong_count > 1);
    case AFE_PINS_SWAPPED:
        return calmed > 0 || (calmed == 0 && (c->has_disorder || c->strong_count > 1)) ||
               (before->sampling.starts_with_video &&
                !comparison->corrected->replay->sampling.starts_with_video);
    default:
        return c->has_disorder;
    }
}

/* Putting a wire that never moves on a pin cures whatever that pin did wrong. */
static bool stills_a_pin(const afe_cause *cause, const afe_comparison *comparison)
{
    for (size_t i = 0; cause->mistake.kind == AFE_PINS_SWAPPED && i < 2; i++) {
        const afe_pin_place place = cause->mistake.pins[i];
        const int wire = afe_excerpt_find(comparison->excerpt,
                                          &cause->pin_map.targets[place.target].sources[place.pin]);

        if (wire < 0 || !(comparison->moving_wires >> wire & 1))
            return true;
    }
    return false;
}

bool afe_is_to_blame(afe_cause *cause, const afe_comparison *comparison)
{
    const afe_replay *before = comparison->as_captured->replay;

    if (comparison->corrected->was_given_up ||
        !is_as_active(comparison->corrected, comparison->as_captured,
                      stills_a_pin(cause, comparison)))
        return false;

    const cure c = find_symptoms(cause, comparison);
    keep_writes(cause, comparison->corrected, comparison->as_captured);
    cause->severity = c.has_error || c.has_count || cause->smooths_codes || cause->write_count > 0
                          ? AFE_SEVERITY_ERROR
                          : AFE_SEVERITY_WARNING;

    const int evidence = afe_evidence_in(&before->findings);
    /* An error may have hidden warnings, which then do not count against its cause. */
    const int gained = c.strong_count > 0 && cause->mistake.kind != AFE_PINS_SWAPPED
                           ? c.evidence
                           : evidence - afe_evidence_in(&comparison->corrected->replay->findings);
    if (gained < 0)
        return false;
    /* A short pulse that was meant breaks no rule, and lasts for more than one sample. */
    if (cause->mistake.kind == AFE_GLITCH)
        return c.has_rare_fault ||
               (2 * cause->mistake.glitch_width_ps < 3 * before->setup.period_ps &&
                cause->symptoms.count + cause->write_count > 0);
    return cause->smooths_codes ||
           (c.strongest >= AFE_GOOD_EVIDENCE && 3 * gained >= 2 * evidence &&
            has_second_sign(cause, &c, comparison));
}

/* The weights are far enough apart that a term mostly decides among equals in those before it. */
double afe_penalty_of(const afe_cause *cause, const afe_comparison *comparison)
{
    const afe_replay *replay = comparison->corrected->replay;
    const afe_line_order plain = afe_plain_order();
    const double activity = afe_trial_rules_judged(comparison->corrected) +
                            __builtin_popcount(replay->serial.known) +
                            round(log2(1 + (double)replay->sampling.video_count));
    /* The bus follows a clock that is truly wrong, so rougher codes count for little. */
    const bool is_rougher =
        afe_roughness(&replay->decoder.log, &plain) >
        afe_roughness(&comparison->as_captured->replay->decoder.log, &plain) + 1;

    return 64.0 * afe_evidence_in(&replay->findings) - 128.0 * cause->smooths_codes -
           8.0 * activity + 4.0 * (double)replay->findings.count +
           2.0 * count_restless_pins(comparison->corrected, comparison) + is_rougher;
}
