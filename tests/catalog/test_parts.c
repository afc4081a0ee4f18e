/* Every part in the catalog: its description is whole, and agrees with its model and its driver. */
#include "catalog/catalog.h"
#include "driver/driver.h"
#include "sim/pairing.h"
#include "support/engines.h"

#include <stdio.h>

#define check(condition) require(condition, "%s: not true: %s", info->part->name, #condition)

/* `names` has blanks between them, and may be NULL. */
static void check_pins(const afe_part *part, const char *names)
{
    char copy[256];
    char *rest = NULL;

    snprintf(copy, sizeof copy, "%s", names ? names : "");
    for (char *name = strtok_r(copy, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
        require(afe_part_pin(part, name), "the %s has no pin '%s'", part->name, name);
}

static void check_param(const afe_part *part, const char *name)
{
    require(!name || afe_param_find(part->params, name), "the %s has no parameter '%s'", part->name,
            name);
}

static bool has_rule_pins(const afe_part *part, const char *rule)
{
    for (const afe_rule_pins *row = part->rule_pins; row->rules; row++) {
        char padded[256];
        char wanted[64];

        snprintf(padded, sizeof padded, " %s ", row->rules);
        snprintf(wanted, sizeof wanted, " %s ", rule);
        if (strstr(padded, wanted))
            return true;
    }
    return false;
}

TEST(each_is_found_by_its_own_name)
{
    AFE_FOR_EACH_PART (info, AFE_ALL_PARTS) {
        afe_error error;

        check(afe_catalog_find(AFE_ALL_PARTS, info->part->name, &error) == info);
        check(afe_catalog_entry(info->part) == info);
        check(info->part->summary && info->part->step && info->part->power_on);
    }
}

TEST(each_model_fits_the_limits_and_names_its_own_pins)
{
    AFE_FOR_EACH_PART (info, AFE_ALL_PARTS) {
        const afe_part *part = info->part;

        check(part->params.count <= AFE_MAX_PARAMS);
        check(part->timing_rule_count <= AFE_MAX_TIMING_RULES);
        for (size_t pin = 0; pin < part->pin_count; pin++)
            check(part->pins[pin]);
        for (const afe_param *param = part->params.rows;
             param < part->params.rows + part->params.count; param++)
            check(!param->name || (param->meaning && afe_param_accepts(param, param->value)));

        check(part->rule_pins);
        for (const afe_rule_pins *row = part->rule_pins; row->rules; row++)
            check_pins(part, row->pins);
        for (size_t i = 0; i < part->timing_rule_count; i++)
            require(has_rule_pins(part, part->timing_rules[i].symbol),
                    "the %s's rule %s has no row in rule_pins", part->name,
                    part->timing_rules[i].symbol);

        check_pins(part, info->rest_high);
        check_param(part, info->when_captured.name);
        check_param(part, info->two_output_param);
    }
}

TEST(each_sensor_is_described_whole)
{
    AFE_FOR_EACH_PART (info, AFE_SENSORS) {
        check(info->plan && info->top_period_ns[0] > 0);
        check(info->part->pin_count <= AFE_MAX_SENSOR_PINS);
        check_param(info->part, "white");
        check_param(info->part, "saturation");
        check_param(info->part, "full_well");
        for (unsigned output = 0; output < AFE_ANALOG_PINS; output++)
            check((info->analog_pins[output] != NULL) == (output < info->part->sensor->outputs));
    }
}

TEST(each_front_end_is_described_whole)
{
    AFE_FOR_EACH_PART (info, AFE_FRONT_ENDS) {
        const afe_part *part = info->part;
        afe_error error;

        check(info->driver && info->family && info->plan && info->ratings);
        check(info->family->keys && info->family->mismatch && info->family->hook_up);
        check(part->pin_count <= AFE_SENSOR_PIN_BASE);
        check(afe_catalog_find(AFE_SENSORS, info->usual_sensor, &error));
        for (unsigned channel = 0; channel < part->frontend->channel_count; channel++)
            check(info->analog_pins[channel] && info->top_period_ns[channel] > 0);

        const afe_wiring *wiring = &info->family->wiring;
        for (size_t line = 0; line < COUNT(wiring->lines); line++)
            check_pins(part, wiring->lines[line]);
        check_pins(part, wiring->reply);
        check_pins(part, wiring->data_lsb);
        check_pins(part, wiring->conversion_clock);
        check_pins(part, wiring->pixel_mark);
        check_pins(part, wiring->other_outputs);
        check(wiring->data_bits > 0 && afe_data_pins(part, wiring) < AFE_PIN(part->pin_count));
    }
}

/* The two take the register map and the frame from the datasheet, each on its own. */
TEST(each_driver_has_its_models_registers_and_frame)
{
    AFE_FOR_EACH_PART (info, AFE_FRONT_ENDS) {
        const afe_frontend_class *model = info->part->frontend;
        const afe_driver *driver = info->driver;

        check(model->register_count + model->command_count <= AFE_MAX_SLOTS);
        check(driver->register_count == model->register_count);
        check(driver->register_count <= AFE_SHADOW_SLOTS);
        check(driver->channel_count == model->channel_count);
        check(model->register_count == 0 || (model->store && model->audit && model->explain));
        check(!driver->gain == !driver->offset);
        check(model->register_count == 0 || driver->max_word == (1U << model->register_bits) - 1);
        for (unsigned slot = 0; slot < model->register_count; slot++) {
            const uint8_t address = model->registers[slot].address;
            const afe_frame_fields sent =
                afe_decode_spi(model, afe_frame_for(driver, address, 0x5A));

            check(model->registers[slot].name);
            check(slot == 0 || address > model->registers[slot - 1].address);
            check(driver->registers[slot].address == address && address <= driver->top_address);
            check(!sent.is_read && sent.address == address && sent.word == 0x5A);
        }
    }
}

TEST(each_driver_programs_its_model_over_either_bus)
{
    AFE_FOR_EACH_PART (info, AFE_FRONT_ENDS) {
        for (int hardware_spi = 0; hardware_spi <= 1; hardware_spi++) {
            afe_board board;
            afe_error error;

            check(afe_board_open(&board, &(afe_board_setup){info, .host = AFE_HOST_PLAIN}, &error));
            const afe_bus bus = hardware_spi ? afe_host_spi_bus(&board.host) : board.host.bus;
            check(afe_board_start(&board, &bus, &error));
            check(afe_set_gain(&board.device, AFE_RED, 3000, NULL) ==
                  (afe_has_gain_and_offset(info->driver) ? AFE_OK : AFE_ERROR_UNSUPPORTED));
            for (unsigned slot = 0; slot < info->driver->register_count; slot++)
                check(afe_frontend_register(board.chip, slot) ==
                      afe_written_word(&board.device, slot));
            check(afe_verify(&board.device) ==
                  (info->part->frontend->frame.read_flag || info->driver->register_count == 0
                       ? AFE_OK
                       : AFE_ERROR_UNSUPPORTED));
            assert_no_findings(&board.chip->findings);
            afe_board_close(&board);
        }
    }
}

/* A plan that names a pin which is not there fails here. Each sensor must suit some chip. */
TEST(each_pair_that_is_accepted_works_with_both_engines)
{
    AFE_FOR_EACH_PART (info, AFE_SENSORS) {
        size_t chips = 0;

        AFE_FOR_EACH_PART (chip, AFE_FRONT_ENDS) {
            afe_error error;
            char text[64];

            if (!afe_pairing_choose(chip, info, &(afe_config){0}, &error))
                continue;
            snprintf(text, sizeof text, "%s %s", chip->part->name, info->part->name);
            compare_engines(text);
            chips++;
        }
        check(chips > 0);
    }
    AFE_FOR_EACH_PART (info, AFE_FRONT_ENDS)
        compare_engines(info->part->name);
}

static void plan_with_a_typo(afe_plan *plan)
{
    afe_pulse_at_start(plan, "SHH", 0, AFE_NS(500));
}

TEST(a_mistyped_pin_in_a_plan_is_named)
{
    afe_part_info sensor = afe_ccd_mono_info;
    imager_recipe recipe;
    afe_error error;

    sensor.plan = plan_with_a_typo;
    write_recipe(&recipe, "ad9826", 8, 0);
    recipe.setup.sensor = &sensor;
    assert_null(afe_imager_open(&recipe.setup, &error));
    assert_non_null(strstr(error.text, "'SHH'"));
}

RUN_TESTS(cmocka_unit_test(each_is_found_by_its_own_name),
          cmocka_unit_test(each_model_fits_the_limits_and_names_its_own_pins),
          cmocka_unit_test(each_sensor_is_described_whole),
          cmocka_unit_test(each_front_end_is_described_whole),
          cmocka_unit_test(each_driver_has_its_models_registers_and_frame),
          cmocka_unit_test(each_driver_programs_its_model_over_either_bus),
          cmocka_unit_test(each_pair_that_is_accepted_works_with_both_engines),
          cmocka_unit_test(a_mistyped_pin_in_a_plan_is_named))
