#include "cli/link_options.h"

#include "base/quantity.h"

#define USUAL_LENGTH_M 3.0
#define USUAL_PCLK_HZ 40e6
#define LOWEST_PCLK_HZ 1e6
#define HIGHEST_PCLK_HZ 100e6

/* A bare "m" is metres here, and not a prefix. */
static bool take_length(link_arguments *given, const char *text, afe_error *error)
{
    const size_t length = strlen(text);
    char number[64];

    snprintf(number, sizeof number, "%.*s", (int)(length - (length > 1 && text[length - 1] == 'm')),
             text);
    given->has_length = true;
    if (!afe_parse_quantity(number, "", &given->setup.length_m, error) ||
        given->setup.length_m < 0 || given->setup.length_m > AFE_MAX_CABLE_M)
        return afe_fail(error, "--length-m takes 0 to %g metres, not '%s'", AFE_MAX_CABLE_M, text);
    return true;
}

static bool take_pclk(link_arguments *given, const char *text, afe_error *error)
{
    double *pclk_hz = &given->setup.pclk_hz;

    return afe_parse_quantity(text, "Hz", pclk_hz, error) &&
           ((*pclk_hz >= LOWEST_PCLK_HZ && *pclk_hz <= HIGHEST_PCLK_HZ) ||
            afe_fail(error, "a pixel clock of %s is far from the chip's 6MHz to 40MHz",
                     afe_format_quantity(*pclk_hz, "Hz").text));
}

static bool take_code(link_arguments *given, const char *text, uint8_t *code, unsigned most,
                      afe_error *error)
{
    uint64_t value = 0;
    const bool parsed = afe_parse_whole(text, most, &value, error);

    given->has_settings = true;
    *code = (uint8_t)value;
    return parsed;
}

bool cli_take_link_option(link_arguments *given, int option, const char *value, afe_error *error)
{
    given->has_any = true;
    switch (option) {
    case LINK_CABLE:
        return (given->setup.cable = afe_find_cable(value, error)) != NULL;
    case LINK_LENGTH:
        return take_length(given, value, error);
    case LINK_PCLK:
        return take_pclk(given, value, error);
    case LINK_TXCN:
        return take_code(given, value, &given->setup.settings.txcn, UINT8_MAX, error);
    case LINK_EQUALIZER:
        return take_code(given, value, &given->setup.settings.equalizer, 15, error);
    default:
        given->setup.tune = true;
        return true;
    }
}

bool cli_finish_link_options(link_arguments *given, afe_error *error)
{
    afe_link_setup *setup = &given->setup;

    setup->cable = setup->cable ? setup->cable : &afe_cable_types[0];
    setup->length_m = given->has_length ? setup->length_m : USUAL_LENGTH_M;
    setup->pclk_hz = setup->pclk_hz > 0 ? setup->pclk_hz : USUAL_PCLK_HZ;
    return !(setup->tune && given->has_settings) ||
           afe_fail(error, "--tune chooses --txcn and --equalizer itself");
}
