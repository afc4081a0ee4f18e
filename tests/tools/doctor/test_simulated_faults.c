/* Seeded boards and scenes, with each fault that `scan` can inject, and with none. */
#include "support/frames.h"

#include <stdio.h>

static const char *const boards[] = {"ht82v24",
                                     "ad9826",
                                     "xrd9824",
                                     "xrd98l23",
                                     "xrd9855",
                                     "xrd9856 area-mono",
                                     "xrd98l55",
                                     "xrd98l56 area-mono",
                                     "ht82v24 cis",
                                     "ad9826 ccd-odd-even",
                                     "xrd9824 ccd-stripe",
                                     "xrd98l23 cis",
                                     "ad9826 ccd-mono"};

enum { WIDTH = 256, HEIGHT = 160 };

typedef enum scene_kind { LEAVES, CHART, PHOTO, SPECTRUM, FLAT, DARK, SCENE_KINDS } scene_kind;

static const char *const scene_names[] = {"leaves", "chart", "photo", "spectrum", "flat", "dark"};

static afe_frame pictures[3];

static afe_frame make_scene(scene_kind kind, uint64_t seed, uint64_t *state)
{
    if (kind == LEAVES)
        return leaves_scene(WIDTH, HEIGHT, seed);
    if (kind == SPECTRUM)
        return spectrum_scene((size_t)4 * WIDTH, HEIGHT / 8, seed);
    if (kind == CHART || kind == PHOTO)
        return crop_of(&pictures[kind == PHOTO ? seed / 7 % 3 : 0], 384, 320, state);
    return flat_scene(WIDTH, HEIGHT, kind == FLAT ? 0.4 + 0.5 * draw(state) : 0);
}

/* Where a fault changes nothing, or leaves a frame that a sound camera could have made. */
static bool can_show(afe_fault fault, scene_kind scene, const char *imager)
{
    const bool has_10_bits = strstr(imager, "xrd985") || strstr(imager, "xrd98l5");

    /* With nothing in their top nibble or byte, moved words are just left-aligned ones. */
    if (fault == AFE_FAULT_NIBBLE_SLIP)
        return !strstr(imager, "xrd98l23") && !has_10_bits && scene != DARK;
    if (fault == AFE_FAULT_BYTE_SLIP || fault == AFE_FAULT_BYTE_SWAP)
        return !strstr(imager, "xrd98l23") && !(has_10_bits && scene == DARK);
    if (fault == AFE_FAULT_LAG || fault == AFE_FAULT_MISSING_CODES ||
        fault == AFE_FAULT_STUCK_BIT || fault == AFE_FAULT_CLIPPED_WHITE)
        return scene <= PHOTO;
    if (fault == AFE_FAULT_CLIPPED_BLACK)
        return scene != FLAT;
    return fault != AFE_FAULT_LINE_LENGTH || scene <= SPECTRUM;
}

static void describe(char *text, size_t size, afe_fault fault, uint64_t *state)
{
    const double share = draw(state);
    const double amounts[AFE_FAULT_COUNT] = {
        [AFE_FAULT_CLIPPED_WHITE] = 3 + 2 * share,
        [AFE_FAULT_BAD_FIRST_LINE] = 0.4 + 0.5 * share,
        [AFE_FAULT_LAG] = 0.2 + 0.3 * share,
        [AFE_FAULT_ODD_EVEN] = 0.02 + 0.06 * share,
        [AFE_FAULT_CLIPPED_BLACK] = 0.1 + 0.1 * share,
        [AFE_FAULT_PERIODIC_NOISE] = share < 0.7 ? 3 + 50 * share : 10000 * share - 5000,
        [AFE_FAULT_MISSING_CODES] = 0.1 + 0.1 * share,
        [AFE_FAULT_STUCK_BIT] = floor(8 * share),
        [AFE_FAULT_LINE_LENGTH] = share < 0.5 ? 1 + floor(16 * share) : floor(-8 * share + 3.5)};

    if (amounts[fault] == 0 && fault != AFE_FAULT_STUCK_BIT)
        snprintf(text, size, "%s", afe_fault_params[fault].name);
    else
        snprintf(text, size, "%s=%.4g", afe_fault_params[fault].name, amounts[fault]);
}

static void run_case(tally *t, afe_fault fault, scene_kind kind, uint64_t seed)
{
    const char *imager = boards[seed % COUNT(boards)];
    uint64_t state = seed << 40;
    char text[64] = "";
    char label[160];

    if (fault < AFE_FAULT_COUNT && !can_show(fault, kind, imager))
        return;
    if (fault < AFE_FAULT_COUNT)
        describe(text, sizeof text, fault, &state);
    snprintf(label, sizeof label, "%s, %s, seed %d %s", imager, scene_names[kind], (int)seed, text);
    afe_frame scene = make_scene(kind, seed, &state);
    count_case(t, scan_scene(&scene, imager, seed, text[0] ? text : NULL),
               text[0] ? afe_fault_params[fault].name : NULL, label);
    afe_frame_free(&scene);
}

TEST(drawn_scenes)
{
    static const scene_kind kinds[] = {LEAVES, SPECTRUM, CHART, LEAVES, FLAT, DARK, LEAVES};
    tally t = {0};

    pictures[0] = picture_scene(NULL);
    for (uint64_t seed = 0; seed < 960; seed++)
        run_case(&t, seed < 720 ? (afe_fault)(seed % AFE_FAULT_COUNT) : AFE_FAULT_COUNT,
                 kinds[seed % COUNT(kinds)], seed);
    afe_frame_free(&pictures[0]);
    judge_tally(&t, 95, 500, 200);
}

TEST(photographs)
{
    static const char *const names[] = {"photos/camera.png", "photos/coffee.png",
                                        "photos/astronaut.png"};
    tally t = {0};

    for (size_t i = 0; i < COUNT(names); i++)
        pictures[i] = picture_scene(corpus_file(names[i]));
    for (uint64_t seed = 1000; seed < 1256; seed++)
        run_case(&t, seed < 1156 ? (afe_fault)(seed % AFE_FAULT_COUNT) : AFE_FAULT_COUNT, PHOTO,
                 seed);
    for (size_t i = 0; i < COUNT(names); i++)
        afe_frame_free(&pictures[i]);
    judge_tally(&t, 95, 140, 100);
}

RUN_TESTS(cmocka_unit_test(drawn_scenes), cmocka_unit_test(photographs))
