#include "support/engines.h"

#include "driver/driver.h"
#include "sim/imager/trial_run.h"

/* Odd, and more than one of the line kernels' blocks. */
enum { WIDTH = 301, ROWS = 3 };

static uint16_t *read_rows(imager_recipe *recipe, afe_engine engine, size_t *count)
{
    recipe->setup.engine = engine;
    afe_imager *imager = open_imager(recipe);
    const size_t width = imager->board.sensor->width * imager->band_rows;
    float *light = calloc(width + ROWS + 2, sizeof *light);
    uint16_t *codes = calloc(imager->band_length, ROWS * sizeof *codes);
    const afe_line_source source = afe_imager_level_source(imager, codes);
    afe_calibration calibration;
    afe_findings findings;

    require(light && codes, "no memory");
    for (size_t i = 0; i < width + ROWS + 2; i++)
        light[i] = (float)(i * 37 % 101) / 100;
    if (afe_has_gain_and_offset(imager->board.device.driver))
        assert_ok(afe_calibrate(&imager->board.device, &source, NULL, &calibration));
    for (size_t row = 0; row < ROWS; row++) {
        const float *const scene[] = {light + row, light + row + 1, light + row + 2};
        assert_ok(afe_imager_read_band(imager, scene, codes + row * imager->band_length));
    }
    afe_imager_findings(imager, &findings);
    assert_no_findings(&findings);

    *count = ROWS * imager->band_length;
    free(light);
    afe_imager_close(imager);
    return codes;
}

const char *pin_engine_reason_of(const char *text)
{
    imager_recipe recipe;
    afe_error error;
    const char *reason = NULL;

    write_recipe(&recipe, text, WIDTH, 1);
    require(afe_trial_run(&recipe.setup, &reason, &error), "%s: %s", text, error.text);
    return reason;
}

void compare_engines(const char *text)
{
    static uint64_t seed;
    imager_recipe recipe;
    size_t count = 0;

    write_recipe(&recipe, text, WIDTH, seed++);
    print_message("%s\n", text);
    uint16_t *by_pins = read_rows(&recipe, AFE_ENGINE_PINS, &count);
    uint16_t *by_line = read_rows(&recipe, AFE_ENGINE_LINE, &count);
    assert_memory_equal(by_pins, by_line, count * sizeof *by_pins);
    require(!pin_engine_reason_of(text), "%s", pin_engine_reason_of(text));
    free(by_pins);
    free(by_line);
}
