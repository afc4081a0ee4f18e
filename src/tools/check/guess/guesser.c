#include "tools/check/guess/guesser.h"

#include <stdarg.h>

/* What a pin map earns when the parts do each of these things. A timing rule that comes up is 2. */
enum { FOR_ACCESS = 4, MOST_ACCESSES = 64, FOR_EACH_STAGE = 16, FOR_PLATEAU = 8, FOR_RULE = 2 };

/* A data bus that follows the clocks says more than any one rule. So does an even duty, less so. */
enum { FOR_DATA = 64, FOR_EVEN_DUTY = 24 };

/* How long before and after its typical output delay a real chip's data may change. */
#define OUTPUT_SPREAD_PS AFE_NS(30)

enum { PERCENT_AT_WORDS = 80, MIN_DATA_WIRES = 3 };

/* And what it loses. An inverted pin must cure more than a warning to be worth it. */
enum { FOR_EVIDENCE = 4, FOR_DOUBT = 1, FOR_INVERSION = 10 };

uint64_t afe_free_wires(const afe_guesser *guesser, const afe_pin_map *pin_map)
{
    uint64_t wires = guesser->unnamed;

    for (uint64_t left = wires; left; left &= left - 1) {
        const afe_pin_source *wire = &guesser->excerpt.wires[__builtin_ctzll(left)];
        if (afe_pin_map_uses(pin_map, wire->channel, wire->bit))
            wires &= ~(left & -left);
    }
    return wires;
}

void afe_give_wire(const afe_guesser *guesser, afe_pin_map *pin_map, afe_pin_place place, int wire,
                   bool is_inverted)
{
    afe_pin_source source = guesser->excerpt.wires[wire];

    source.is_inverted = is_inverted;
    afe_pin_map_set(pin_map, place, source);
}

int afe_wire_of(const afe_guesser *guesser, uint64_t pin)
{
    const afe_map_target *chip = &guesser->pin_map.targets[AFE_TARGET_CHIP];

    return (pin & chip->present)
               ? afe_excerpt_find(&guesser->excerpt, &chip->sources[__builtin_ctzll(pin)])
               : -1;
}

static int count_inversions(const afe_map_target *target)
{
    int count = 0;

    for (uint64_t pins = target->present; pins; pins &= pins - 1) {
        const afe_pin_source *source = &target->sources[__builtin_ctzll(pins)];
        count += source->channel && source->is_inverted;
    }
    return count;
}

static bool is_mostly_right(const afe_votes *votes)
{
    return votes->count > 2 * votes->failed;
}

static void note_word(void *context, const afe_observation *event)
{
    afe_guesser *guesser = context;

    if (event->what == AFE_OBSERVED_WORD && guesser->word_count < guesser->excerpt.count)
        guesser->word_times_ps[guesser->word_count++] = event->time_ps;
}

/* Compares the wires' edges with the times of the words, for as long as the trial ran. */
static uint64_t find_wires_at_words(const afe_guesser *guesser)
{
    const afe_excerpt *excerpt = &guesser->excerpt;
    const int64_t spread_ps = OUTPUT_SPREAD_PS + guesser->setup.replay.period_ps;
    const int64_t *word_ps = guesser->word_times_ps;
    uint64_t counts[AFE_MAX_WIRES][2] = {{0}};
    uint64_t found = 0;
    size_t next = 0;

    for (size_t i = 0; i < excerpt->count && guesser->word_count > 0; i++) {
        const int64_t time_ps = excerpt->instants[i].time_ps;

        while (next < guesser->word_count && word_ps[next] < time_ps - spread_ps)
            next++;
        if (time_ps > guesser->trial.replay->replayed_ps)
            break;
        const bool is_at_word = next < guesser->word_count && word_ps[next] <= time_ps + spread_ps;
        for (uint64_t wires = afe_edges_at(excerpt, i); wires; wires &= wires - 1)
            counts[__builtin_ctzll(wires)][is_at_word]++;
    }
    for (size_t wire = 0; wire < excerpt->wire_count; wire++) {
        if (100 * counts[wire][true] >
            PERCENT_AT_WORDS * (counts[wire][false] + counts[wire][true]))
            found |= AFE_PIN(wire);
    }
    return found;
}

bool afe_try_map(afe_guesser *guesser, const afe_pin_map *pin_map)
{
    guesser->word_count = 0;
    guesser->setup.replay.observer = note_word;
    guesser->setup.replay.observer_context = guesser;
    if (!afe_trial_replay(&guesser->trial, &guesser->setup, pin_map, guesser->error))
        return false;
    guesser->wires_at_words = find_wires_at_words(guesser);
    return true;
}

/* A conversion clock that does not also sample is high for about half of the time. */
static int score_clock(const afe_guesser *guesser, const afe_pin_map *pin_map)
{
    const afe_wiring *wiring = guesser->wiring;
    const afe_map_target *chip = &pin_map->targets[AFE_TARGET_CHIP];
    const uint64_t clock = wiring ? afe_part_pin(guesser->chip, wiring->conversion_clock) : 0;
    const int wire =
        (clock & chip->present)
            ? afe_excerpt_find(&guesser->excerpt, &chip->sources[__builtin_ctzll(clock)])
            : -1;
    const uint64_t data = guesser->wires_at_words & ~guesser->regular;
    int score = __builtin_popcountll(data) >= MIN_DATA_WIRES ? FOR_DATA : 0;

    if (wire >= 0 && (guesser->regular >> wire & 1) &&
        clock != afe_part_pins(guesser->chip, wiring->sampling_order[1]))
        score += (int)lround(FOR_EVEN_DUTY * fmax(0, 1 - 4 * fabs(guesser->duties[wire] - 0.5)));
    return score;
}

static int score_activity(const afe_guesser *guesser)
{
    const afe_trial *trial = &guesser->trial;
    const afe_replay *replay = trial->replay;
    const afe_sampling *sampling = &replay->sampling;
    const afe_lines *lines = &replay->lines;
    const uint64_t conversions = replay->decoder.conversion_count;
    const int stages =
        (conversions > 0) +
        (sampling->video_count > conversions / 16 && conversions > sampling->video_count / 2) +
        (sampling->instant_count > sampling->video_count * 3 / 2) +
        (guesser->word_count > conversions / 2) +
        (lines->mark == AFE_BY_SENSOR && lines->number > 0) +
        (lines->sensor && lines->sensor->next_pixel + (size_t)lines->lengths.max > 8);

    return FOR_ACCESS * (int)afe_earlier((int64_t)trial->access_count, MOST_ACCESSES) +
           FOR_EACH_STAGE * stages +
           FOR_PLATEAU *
               (is_mostly_right(&sampling->video_plateau) +
                is_mostly_right(&sampling->reference_plateau) + is_mostly_right(&sampling->order)) +
           FOR_EACH_STAGE * (lines->sensor && lines->has_sensor_clock &&
                             lines->sensor->model.timing.rule_count > 0) +
           FOR_RULE * afe_trial_rules_judged(trial) +
           FOR_EACH_STAGE * (int)afe_earlier(2, (int64_t)sampling->video_count / 16);
}

bool afe_score_map(afe_guesser *guesser, const afe_pin_map *pin_map, int *score)
{
    afe_trial *trial = &guesser->trial;
    const bool done = afe_try_map(guesser, pin_map);

    if (done) {
        const afe_findings *findings = &trial->replay->findings;
        const int chip_inversions = count_inversions(&pin_map->targets[AFE_TARGET_CHIP]);
        /* A sensor's clocks often go through one inverting buffer, all of them. */
        const int sensor_inversions = count_inversions(&pin_map->targets[AFE_TARGET_SENSOR]);
        const bool is_all_inverted =
            sensor_inversions == __builtin_popcountll(pin_map->targets[AFE_TARGET_SENSOR].present);

        /* That no pin moves is only a finding about a map that has none yet. */
        const bool is_idle =
            findings->count > 0 && strcmp(findings->items[0].rule, "no-activity") == 0;

        *score =
            score_activity(guesser) + score_clock(guesser, pin_map) -
            (is_idle
                 ? 0
                 : FOR_EVIDENCE * afe_evidence_in(findings) + FOR_DOUBT * (int)findings->count) -
            FOR_INVERSION * (chip_inversions +
                             (is_all_inverted && sensor_inversions > 0 ? 1 : sensor_inversions));
    }
    afe_trial_close(trial);
    return done;
}

void afe_doubt(afe_guesser *guesser, const char *format, ...)
{
    va_list arguments;

    if (guesser->guess->doubt_count == AFE_COUNT(guesser->guess->doubts))
        return;
    va_start(arguments, format);
    vsnprintf(guesser->guess->doubts[guesser->guess->doubt_count++].text,
              sizeof guesser->guess->doubts[0].text, format, arguments);
    va_end(arguments);
}
