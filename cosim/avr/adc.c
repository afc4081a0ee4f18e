/* The AVR's own ADC, by the ATmega328P's datasheet. Its codes are ideal. */
#include "avr/peripherals.h"

#include <math.h>

enum { ADEN = 1 << 7, ADSC = 1 << 6, ADATE = 1 << 5, ADIF = 1 << 4, ADPS = 7, ADTS = 7 };
enum { FREE_RUNNING = 0 };
enum { CODES = 1024 };

/* The table "ADC Conversion Time", in halves of the ADC's clock from a conversion's start. */
enum { FIRST_HOLD = 27, NORMAL_HOLD = 3, TRIGGERED_HOLD = 4, HOLD_TO_END = 23 };
enum { TRIGGER_SYNCHRONIZER_CYCLES = 3 };

/* The flags that ADTS selects: ACI, INTF0, OCF0A, TOV0, OCF1B, TOV1 and ICF1. */
static const avr_regbit_t triggers[ADTS + 1] = {
    [1] = AVR_IO_REGBIT(0x50, 4), AVR_IO_REGBIT(0x3C, 0), AVR_IO_REGBIT(0x35, 1),
    AVR_IO_REGBIT(0x35, 0),       AVR_IO_REGBIT(0x36, 2), AVR_IO_REGBIT(0x36, 0),
    AVR_IO_REGBIT(0x36, 5)};

static uint8_t *control_of(const adc_unit *adc)
{
    return &adc->registers->io.avr->data[adc->registers->r_adcsra];
}

static unsigned trigger_source(const adc_unit *adc)
{
    return adc->registers->io.avr->data[adc->registers->r_adcsrb] & ADTS;
}

static avr_cycle_count_t half_clock(const adc_unit *adc)
{
    const unsigned exponent = *control_of(adc) & ADPS;

    return exponent > 0 ? 1U << (exponent - 1) : 1;
}

static unsigned convert(const adc_unit *adc)
{
    const avr_adc_mux_t selection = adc->selection;
    double input_v = selection.kind == ADC_MUX_REF ? (double)selection.src * 1e-3 : 0;

    if (selection.kind == ADC_MUX_SINGLE || selection.kind == ADC_MUX_DIFF)
        input_v = adc->input(adc->context, selection.src % ADC_CHANNELS, adc->reference_v);
    if (selection.kind != ADC_MUX_DIFF)
        return (unsigned)fmax(0, fmin(CODES - 1, input_v * CODES / adc->reference_v));

    /* A difference is in two's complement. */
    input_v -= adc->input(adc->context, selection.diff % ADC_CHANNELS, adc->reference_v);
    const double code =
        floor(input_v * fmax((double)selection.gain, 1) * CODES / 2 / adc->reference_v);
    return (unsigned)(int)fmax(-CODES * 0.5, fmin(CODES * 0.5 - 1, code)) % CODES;
}

static avr_cycle_count_t finish(avr_t *avr, avr_cycle_count_t when, void *context);

static avr_cycle_count_t hold(avr_t *avr, avr_cycle_count_t when, void *context)
{
    adc_unit *adc = context;

    (void)when;
    adc->held_code = convert(adc);
    avr_cycle_timer_register(avr, HOLD_TO_END * half_clock(adc), finish, adc);
    return 0;
}

/* The channel and the reference are locked from the start of a conversion. */
static void lock_selection(avr_t *avr, adc_unit *adc)
{
    avr_adc_t *registers = adc->registers;
    const unsigned reference =
        registers->ref_values[avr_regbit_get_array(avr, registers->ref, AFE_COUNT(registers->ref))];

    adc->selection =
        registers->muxmode[avr_regbit_get_array(avr, registers->mux, AFE_COUNT(registers->mux))];
    adc->reference_v = reference > ADC_VREF_AVCC ? reference * 1e-3 : AVR_SUPPLY_V;
    if (reference == ADC_VREF_AREF)
        adc->reference_v = adc->aref_v;
}

static void begin(avr_t *avr, adc_unit *adc, unsigned halves_to_hold)
{
    lock_selection(avr, adc);
    avr_cycle_timer_register(avr, (adc->is_first ? FIRST_HOLD : halves_to_hold) * half_clock(adc),
                             hold, adc);
    adc->is_first = false;
}

static avr_cycle_count_t begin_normal(avr_t *avr, avr_cycle_count_t when, void *context)
{
    (void)when;
    begin(avr, context, NORMAL_HOLD);
    return 0;
}

/* A trigger resets the prescaler, so that the delay to the sample is fixed. */
static avr_cycle_count_t begin_triggered(avr_t *avr, avr_cycle_count_t when, void *context)
{
    ((adc_unit *)context)->origin = when;
    begin(avr, context, TRIGGERED_HOLD);
    return 0;
}

static avr_cycle_count_t finish(avr_t *avr, avr_cycle_count_t when, void *context)
{
    adc_unit *adc = context;

    if (!adc->is_locked)
        adc->code = adc->held_code;
    avr_raise_interrupt(avr, &adc->registers->adc);
    if ((*control_of(adc) & ADATE) && trigger_source(adc) == FREE_RUNNING)
        return begin_normal(avr, when, adc);
    *control_of(adc) &= (uint8_t)~ADSC;
    return 0;
}

static void switch_off(avr_t *avr, adc_unit *adc)
{
    static const avr_cycle_timer_t stages[] = {begin_normal, begin_triggered, hold, finish};

    for (size_t i = 0; i < AFE_COUNT(stages); i++)
        avr_cycle_timer_cancel(avr, stages[i], adc);
    *control_of(adc) &= (uint8_t)~ADSC;
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    adc_unit *adc = context;

    avr_clear_flags(avr, address, value, NULL);

    const unsigned old = *control_of(adc);
    avr_store_enables(avr, address, (uint8_t)((value & ~(unsigned)ADIF) | (old & (ADIF | ADSC))),
                      NULL);
    if (!(old & ADEN)) {
        adc->origin = avr->cycle;
        adc->is_first = true;
    }
    if (!(value & ADEN)) {
        switch_off(avr, adc);
    } else if (value & ~old & ADSC) {
        const avr_cycle_count_t clock = 2 * half_clock(adc);
        avr_cycle_timer_register(avr, clock - (avr->cycle - adc->origin) % clock, begin_normal,
                                 adc);
    }
}

static uint8_t read_result(avr_t *avr, avr_io_addr_t address, void *context)
{
    adc_unit *adc = context;
    const unsigned word = adc->code << (avr_regbit_get(avr, adc->registers->adlar) ? 6 : 0);

    adc->is_locked = address == adc->registers->r_adcl;
    return (uint8_t)(adc->is_locked ? word : word >> 8);
}

void avr_adc_attach(adc_unit *adc, register_file *file)
{
    adc->registers = avr_next_peripheral(file->avr, NULL, "adc");
    avr_on_write(file, adc->registers->r_adcsra, write_control, adc);
    avr_on_write(file, adc->registers->r_adcsrb, avr_store, NULL);
    avr_on_read(file, adc->registers->r_adcl, read_result, adc);
    avr_on_read(file, adc->registers->r_adch, read_result, adc);
}

/* Only the flag's rise triggers, so firmware must clear it. One during a conversion is lost. */
void avr_adc_watch_trigger(adc_unit *adc)
{
    avr_t *avr = adc->registers->io.avr;
    const bool was_triggered = adc->is_triggered;

    adc->is_triggered = avr_regbit_get(avr, triggers[trigger_source(adc)]);
    if (!adc->is_triggered || was_triggered ||
        (*control_of(adc) & (ADEN | ADATE | ADSC)) != (ADEN | ADATE))
        return;
    *control_of(adc) |= ADSC;
    avr_cycle_timer_register(avr, TRIGGER_SYNCHRONIZER_CYCLES, begin_triggered, adc);
}
