/* A scanner's firmware, less the board's own code: bring-up, calibration and one corrected line. */
#include "firmware.h"

#include <afekit/ad9826.h>
#include <afekit/shading.h>
#include <afekit/unpack.h>

static afe_device afe;
static uint16_t dark[SAMPLES];
static uint16_t gain[SAMPLES];
static afe_shading shading = {.dark = dark, .gain = gain};

static afe_status acquire(void *context, afe_light light, uint16_t *line)
{
    afe_format format;
    afe_unpacker unpacker;
    uint8_t byte = 0;

    (void)context;
    const afe_status status = afe_get_format(&afe, &format);
    if (status != AFE_OK)
        return status;

    board_start_line(light == AFE_WHITE);
    afe_unpack_begin(&unpacker, &format, line, PIXELS);
    while (board_read_byte(&byte)) {
        if (afe_unpack_word(&unpacker, byte))
            return AFE_OK;
    }
    return AFE_ERROR_NO_DATA;
}

afe_status scanner_start(const afe_bus *bus, uint16_t line[SAMPLES])
{
    static const afe_setting mode[] = {
        {AFE_OPTION_CHANNELS, AFE_USE_GREEN},
        {AFE_OPTION_CDS, 0},
        {AFE_OPTION_RANGE_MV, 2000},
    };
    afe_line_source source = {
        .acquire = acquire, .sample_count = SAMPLES, .channels = AFE_USE_GREEN};
    afe_calibration calibration;

    source.line = line;
    afe_status status = afe_init(&afe, &afe_ad9826, bus);
    if (status == AFE_OK)
        status = afe_configure(&afe, mode, sizeof mode / sizeof mode[0]);
    if (status == AFE_OK)
        status = afe_verify(&afe);
    if (status == AFE_OK)
        status = afe_calibrate(&afe, &source, NULL, &calibration);
    if (status == AFE_OK)
        status = afe_shading_measure(&shading, &afe, &source, 16);
    return status;
}

afe_status scanner_read(uint16_t line[SAMPLES])
{
    const afe_status status = acquire(NULL, AFE_WHITE, line);

    if (status == AFE_OK)
        afe_shading_apply(&shading, line, line);
    return status;
}
