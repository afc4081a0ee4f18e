#include "support/frames.h"

#include "format/image/image.h"
#include "sim/scanner/scanner.h"
#include "support/imagers.h"

#include <stdio.h>

double draw(uint64_t *state)
{
    return (double)afe_stream_for((*state)++, "test").start / 0x1p32;
}

double draw_normal(uint64_t *state)
{
    const double radius = sqrt(-2 * log(1 - draw(state)));
    return radius * cos(2 * acos(-1) * draw(state));
}

afe_frame new_frame(size_t width, size_t height, unsigned channels, unsigned word_bits)
{
    afe_frame frame = {.word_bits = word_bits};
    afe_error error;

    require(afe_frame_allocate(&frame, width, height, channels, 1, &error), "%s", error.text);
    return frame;
}

static void draw_disc(afe_frame *scene, uint64_t *state)
{
    const double radius = 3 / (0.03 + draw(state));
    const double centre_x = draw(state) * (double)scene->width;
    const double centre_y = draw(state) * (double)scene->height;
    const double grey = 0.1 + 0.75 * draw(state);
    const double slope = (draw(state) - 0.5) * 0.2 / radius;
    const double tints[] = {draw(state), draw(state), draw(state)};

    for (size_t y = (size_t)fmax(0, centre_y - radius - 1);
         y < scene->height && (double)y < centre_y + radius + 1; y++) {
        for (size_t x = (size_t)fmax(0, centre_x - radius - 1);
             x < scene->width && (double)x < centre_x + radius + 1; x++) {
            const double cover =
                fmin(1, (radius - hypot((double)x - centre_x, (double)y - centre_y)) / 1.5);
            for (unsigned c = 0; cover > 0 && c < 3; c++) {
                float *value = &afe_frame_line(scene, y)[3 * x + c];
                const double own =
                    65535 * (grey * (0.8 + 0.2 * tints[c]) + slope * ((double)x - centre_x));
                *value += (float)(cover * (fmax(0, own) - (double)*value));
            }
        }
    }
}

/* The "dead leaves" model: overlapping discs of all sizes, with statistics like a photograph's. */
afe_frame leaves_scene(size_t width, size_t height, uint64_t seed)
{
    afe_frame scene = flat_scene(width, height, 0.5);
    uint64_t state = seed << 32;

    for (size_t leaf = 0; leaf < width * height / 300; leaf++)
        draw_disc(&scene, &state);
    return scene;
}

afe_frame spectrum_scene(size_t width, size_t height, uint64_t seed)
{
    afe_frame scene = flat_scene(width, height, 0.03);
    uint64_t state = seed << 32;

    for (int peak = 0; peak < 6; peak++) {
        const double centre = (0.1 + 0.8 * draw(&state)) * (double)width;
        const double height_of_peak = 65535 * (0.3 + 0.65 * draw(&state));
        for (size_t i = 0; i < afe_frame_count(&scene); i++) {
            const size_t x = i / 3 % width;
            const double distance = ((double)x - centre) / (double)width * 200;
            scene.values[i] =
                fmaxf(scene.values[i], (float)(height_of_peak / (1 + distance * distance)));
        }
    }
    return scene;
}

afe_frame flat_scene(size_t width, size_t height, double level)
{
    afe_frame scene = new_frame(width, height, 3, 16);

    for (size_t i = 0; i < afe_frame_count(&scene); i++)
        scene.values[i] = (float)(65535 * level);
    return scene;
}

afe_frame picture_scene(const char *path)
{
    afe_image_info info;
    afe_error error;
    afe_image_reader *reader =
        path ? afe_image_open(path, &info, &error) : afe_image_open_chart(&info, &error);

    require(reader, "%s", error.text);
    afe_frame scene = new_frame(info.width, info.height, info.channels, 16);
    for (size_t y = 0; y < info.height; y++) {
        const uint16_t *row = afe_image_read_row(reader, &error);
        require(row, "%s", error.text);
        for (size_t i = 0; i < afe_frame_line_length(&scene); i++)
            afe_frame_line(&scene, y)[i] = row[i];
    }
    afe_image_close(reader);
    return scene;
}

afe_frame crop_of(const afe_frame *frame, size_t width, size_t height, uint64_t *state)
{
    afe_frame crop = new_frame(width, height, frame->channels, frame->word_bits);
    const size_t left = (size_t)(draw(state) * (double)(frame->width - width));
    const size_t top = (size_t)(draw(state) * (double)(frame->height - height));

    for (size_t y = 0; y < height; y++)
        memcpy(afe_frame_line(&crop, y), afe_frame_line(frame, top + y) + left * frame->channels,
               afe_frame_line_length(&crop) * sizeof *crop.values);
    return crop;
}

const char *corpus_file(const char *name)
{
    static char path[1024];
    const char *corpus = getenv("AFEKIT_CORPUS");

    if (!corpus || !*corpus)
        skip();
    snprintf(path, sizeof path, "%s/%s", corpus, name);
    return path;
}

typedef struct row_source {
    const afe_frame *scene;
    afe_frame scan;
    size_t y;
    uint16_t row[3 * 4096];
} row_source;

static const uint16_t *feed_row(void *context, afe_error *error)
{
    row_source *f = context;

    (void)error;
    for (size_t i = 0; i < afe_frame_line_length(f->scene); i++)
        f->row[i] = (uint16_t)afe_frame_line(f->scene, f->y)[i];
    f->y++;
    return f->row;
}

static bool keep_row(void *context, size_t y, const uint16_t *codes, afe_error *error)
{
    const afe_frame *scan = &((row_source *)context)->scan;

    (void)error;
    for (size_t i = 0; i < afe_frame_line_length(scan); i++)
        afe_frame_line(scan, y)[i] = codes[i];
    return true;
}

afe_frame scan_scene(const afe_frame *scene, const char *board, uint64_t seed, const char *fault)
{
    row_source f = {.scene = scene};
    imager_recipe recipe;
    afe_error error;

    write_recipe(&recipe, board, scene->width, seed);
    require(!fault || afe_faults_add(&recipe.setup.faults, fault, &error), "%s", error.text);
    const afe_scanner_setup setup = {.imager = recipe.setup,
                                     .height = scene->height,

                                     .calibrate = true,
                                     .raw = true,
                                     .input_channels = scene->channels,
                                     .output_depth = 16};
    afe_scanner *scanner = afe_scanner_open(&setup, &error);
    require(scanner, "%s: %s", board, error.text);

    f.scan = new_frame(scanner->output_width, scene->height, scanner->output_channels, 16);
    require(afe_scan_page(scanner, (afe_row_stream){feed_row, keep_row, &f}, 1, &error), "%s",
            error.text);
    afe_scanner_close(scanner);
    return f.scan;
}

afe_analysis *analyze(const afe_frame *frame, unsigned bits)
{
    afe_error error;
    afe_analysis *analysis = afe_analyze_frame(frame, &(afe_analysis_setup){.bits = bits}, &error);

    require(analysis, "%s", error.text);
    return analysis;
}

static void count_fault(tally *t, const char *rule, bool is_named)
{
    struct rule_tally *row = t->rules;

    while (row->rule && strcmp(row->rule, rule) != 0)
        row++;
    row->rule = rule;
    row->cases++;
    row->named += is_named;
}

void count_case(tally *t, afe_frame frame, const char *rule, const char *label)
{
    afe_analysis *analysis = analyze(&frame, 0);
    bool blames_another = false;
    bool is_named = false;

    for (const afe_finding *f = analysis->findings.items;
         f < analysis->findings.items + analysis->findings.count; f++) {
        if (rule && strcmp(f->rule, rule) == 0) {
            is_named = true;
        } else if (f->severity == AFE_SEVERITY_ERROR) {
            print_message("%s, %s: blames %s: %s\n", rule ? rule : "healthy", label, f->rule,
                          f->problem);
            blames_another = true;
        }
    }
    if (rule) {
        count_fault(t, rule, is_named);
        t->wrongly_blamed += blames_another;
        if (!is_named)
            print_message("%s, %s: missed\n", rule, label);
    } else {
        t->healthy++;
        t->false_errors += blames_another;
    }
    free(analysis);
    afe_frame_free(&frame);
}

void judge_tally(const tally *t, unsigned least_percent, unsigned fewest_faulty,
                 unsigned fewest_healthy)
{
    unsigned cases = 0;
    unsigned named = 0;

    for (const struct rule_tally *row = t->rules; row->rule; row++) {
        print_message("%-15s %3u of %u\n", row->rule, row->named, row->cases);
        cases += row->cases;
        named += row->named;
    }
    print_message("named %u of %u, and blamed another fault on %u; errors on %u of %u healthy\n",
                  named, cases, t->wrongly_blamed, t->false_errors, t->healthy);
    assert_true(cases >= fewest_faulty && t->healthy >= fewest_healthy);
    assert_true(100 * named >= least_percent * cases);
    assert_true(100 * t->wrongly_blamed <= 2 * cases);
    assert_true(100 * t->false_errors <= t->healthy);
}
