/* The timers' registers, prescalers and pins. counter.c does the counting. */
#include "avr/peripherals.h"

#define WATCH_CRYSTAL_HZ 32768

/* GTCCR is at the same address in every AVR that --mcu takes. */
enum { GTCCR = 0x43, TSM = 1 << 7, PSRASY = 1 << 1, PSRSYNC = 1 << 0 };
enum { FALLING_EDGES = 6, RISING_EDGES = 7 }; /* clock selections, except on timer 2 */
enum { FOCA = 1 << 7 };                       /* FOCB and FOCC are the next bits down */
enum { SYNCHRONIZER_CYCLES = 3 };             /* from an edge on a pin: 2.5 to 3.5 */

static bool is_wide(const timer_unit *timer)
{
    return timer->registers->r_tcnth != 0;
}

static unsigned prescaler_reset_bit(const timer_unit *timer)
{
    return timer->registers->name == '2' ? PSRASY : PSRSYNC;
}

static bool counts_pin_edges(const timer_unit *timer)
{
    return timer->clock_select >= FALLING_EDGES && timer->registers->name != '2';
}

/* TCCRnB of an 8-bit timer, and TCCRnC of a 16-bit one. */
static unsigned force_address(const timer_unit *timer)
{
    return (unsigned)timer->registers->cs[0].reg + is_wide(timer);
}

static avr_cycle_count_t ticks_until(const timer_unit *timer, avr_cycle_count_t cycle)
{
    return timer->divisor ? (cycle - timer->origin) / timer->divisor : 0;
}

/* Only quiet ticks can lie in between, since each of the others is an event. */
static void catch_up(timer_unit *timer, avr_cycle_count_t cycle)
{
    const unsigned ticks =
        (unsigned)(ticks_until(timer, cycle) - ticks_until(timer, timer->counted));

    timer->counter.count += timer->counter.is_falling ? -ticks : ticks;
    timer->counted = cycle;
}

static avr_cycle_count_t next_event(const timer_unit *timer)
{
    const avr_cycle_count_t tick =
        ticks_until(timer, timer->counted) + avr_counter_quiet_ticks(&timer->counter) + 1;

    return timer->origin + tick * timer->divisor;
}

static void tick(avr_t *avr, timer_unit *timer)
{
    const unsigned flags = avr_counter_tick(&timer->counter);

    for (unsigned i = 0; i < timer->counter.channel_count; i++) {
        if (flags >> i & 1)
            avr_raise_interrupt(avr, &timer->registers->comp[i].interrupt);
    }
    if (flags & COUNTER_OVERFLOW)
        avr_raise_interrupt(avr, &timer->registers->overflow);
    if (flags & COUNTER_CAPTURE)
        avr_raise_interrupt(avr, &timer->registers->icr);
}

static avr_cycle_count_t take_event(avr_t *avr, avr_cycle_count_t when, void *context)
{
    timer_unit *timer = context;

    catch_up(timer, when - 1);
    tick(avr, timer);
    timer->counted = when;
    return next_event(timer);
}

static unsigned divisor_of(avr_t *avr, const timer_unit *timer)
{
    const avr_timer_t *registers = timer->registers;
    const unsigned exponent = registers->cs_div[timer->clock_select];

    if (timer->clock_select == 0 || counts_pin_edges(timer) ||
        (avr->data[GTCCR] & prescaler_reset_bit(timer)))
        return 0;
    if (avr_regbit_get(avr, registers->as2))
        return (unsigned)(((uint64_t)avr->frequency << exponent) / WATCH_CRYSTAL_HZ);
    return 1U << exponent;
}

/* Reads the control registers, and plans the next event. The counter must be up to date. */
static void configure(avr_t *avr, timer_unit *timer)
{
    avr_timer_t *registers = timer->registers;

    avr_counter_set_mode(&timer->counter,
                         avr_regbit_get_array(avr, registers->wgm, AFE_COUNT(registers->wgm)));
    for (unsigned i = 0; i < timer->counter.channel_count; i++)
        timer->counter.channels[i].output_mode = avr_regbit_get(avr, registers->comp[i].com);
    timer->clock_select = avr_regbit_get_array(avr, registers->cs, AFE_COUNT(registers->cs));
    timer->divisor = divisor_of(avr, timer);

    avr_cycle_timer_cancel(avr, take_event, timer);
    if (timer->divisor)
        avr_cycle_timer_register(avr, next_event(timer) - avr->cycle, take_event, timer);
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    timer_unit *timer = context;
    const unsigned forced = address == force_address(timer) ? value & 0xE0U : 0;

    catch_up(timer, avr->cycle);
    avr->data[address] = (uint8_t)(value & ~forced);
    configure(avr, timer);
    for (unsigned i = 0; i < timer->counter.channel_count; i++) {
        if (forced & FOCA >> i)
            avr_counter_force_match(&timer->counter, i);
    }
}

static void write_high_byte(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    (void)avr;
    (void)address;
    ((timer_unit *)context)->high_byte = value;
}

/* Writes the whole of TCNT, ICR or an OCR. */
static void write_low_byte(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    timer_unit *timer = context;
    timer_counter *counter = &timer->counter;
    const unsigned word = (unsigned)timer->high_byte << 8 | value;

    catch_up(timer, avr->cycle);
    if (address == timer->registers->r_tcnt) {
        counter->count = word;
        counter->is_blocked = true;
    }
    if (address == timer->registers->r_icr && avr_counter_tops_at_capture(counter))
        counter->capture = word;
    for (unsigned i = 0; i < counter->channel_count; i++) {
        if (address != timer->registers->comp[i].r_ocr)
            continue;
        avr_counter_set_compare(counter, i, word);
        avr->data[address] = value;
        if (is_wide(timer))
            avr->data[address + 1] = (uint8_t)(counter->channels[i].buffer >> 8);
    }
    configure(avr, timer);
}

/* Reads the whole of TCNT or ICR. */
static uint8_t read_low_byte(avr_t *avr, avr_io_addr_t address, void *context)
{
    timer_unit *timer = context;

    catch_up(timer, avr->cycle);

    const unsigned word =
        address == timer->registers->r_tcnt ? timer->counter.count : timer->counter.capture;
    timer->high_byte = (uint8_t)(word >> 8);
    return (uint8_t)word;
}

static uint8_t read_high_byte(avr_t *avr, avr_io_addr_t address, void *context)
{
    (void)avr;
    (void)address;
    return ((const timer_unit *)context)->high_byte;
}

/* With TSM set, a prescaler stays in reset, which halts its timers so that they start together. */
static void reset_prescalers(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    timer_set *timers = context;
    const unsigned resets = avr->data[address] | value;

    avr->data[address] = (value & TSM) ? value : 0;
    for (timer_unit *timer = timers->units; timer < timers->units + timers->count; timer++) {
        catch_up(timer, avr->cycle);
        if (resets & prescaler_reset_bit(timer))
            timer->origin = avr->cycle;
        configure(avr, timer);
    }
}

static void attach_word(register_file *file, timer_unit *timer, unsigned low, unsigned high)
{
    avr_on_write(file, low, write_low_byte, timer);
    avr_on_write(file, high, write_high_byte, timer);
}

static void attach(timer_unit *timer, avr_timer_t *registers, port_set *ports)
{
    register_file *file = ports->registers;

    *timer = (timer_unit){.registers = registers,
                          .counter.max = registers->r_tcnth ? 0xFFFF : 0xFF,
                          .clock_pin = avr_ports_find_bit(ports, registers->ext_clock_pin),
                          .capture_pin = avr_ports_find_bit(ports, registers->icp)};
    for (unsigned i = 0; i < COUNTER_CHANNELS && registers->comp[i].r_ocr; i++) {
        timer->counter.channel_count++;
        timer->output_pins[i] = avr_ports_find_bit(ports, registers->comp[i].com_pin);
        attach_word(file, timer, registers->comp[i].r_ocr, registers->comp[i].r_ocrh);
    }
    attach_word(file, timer, registers->r_tcnt, registers->r_tcnth);
    attach_word(file, timer, registers->r_icr, registers->r_icrh);
    avr_on_read(file, registers->r_tcnt, read_low_byte, timer);
    avr_on_read(file, registers->r_icr, read_low_byte, timer);
    avr_on_read(file, registers->r_tcnth, read_high_byte, timer);
    avr_on_read(file, registers->r_icrh, read_high_byte, timer);

    for (unsigned address = registers->wgm[0].reg; address <= force_address(timer); address++)
        avr_on_write(file, address, write_control, timer);
    avr_on_write(file, registers->as2.reg, write_control, timer);
    avr_on_write(file, registers->overflow.enable.reg, avr_store_enables, NULL);
    avr_on_strobe(file, registers->overflow.raised.reg, avr_clear_flags, NULL);
    if (timer->capture_pin)
        avr_unconnect_irq(avr_ports_signal(ports, timer->capture_pin),
                          registers->io.irq + TIMER_IRQ_IN_ICP);
    configure(ports->avr, timer);
}

void avr_timers_attach(timer_set *timers, port_set *ports)
{
    avr_timer_t *registers = NULL;

    while ((registers = avr_next_peripheral(ports->avr, registers, "timer")) &&
           timers->count < MOST_TIMERS)
        attach(&timers->units[timers->count++], registers, ports);
    avr_on_write(ports->registers, GTCCR, reset_prescalers, timers);
}

void avr_timers_drive(const timer_set *timers, afe_pins *pins)
{
    for (const timer_unit *timer = timers->units; timer < timers->units + timers->count; timer++) {
        for (unsigned i = 0; i < timer->counter.channel_count; i++) {
            const uint64_t pin = timer->output_pins[i] & pins->driven;

            if (pin && avr_counter_drives_pin(&timer->counter, i))
                pins->level = (pins->level & ~pin) | (timer->counter.channels[i].is_high ? pin : 0);
        }
    }
}

static avr_cycle_count_t take_clock_edge(avr_t *avr, avr_cycle_count_t when, void *context)
{
    (void)when;
    if (counts_pin_edges(context))
        tick(avr, context);
    return 0;
}

static avr_cycle_count_t take_capture_edge(avr_t *avr, avr_cycle_count_t when, void *context)
{
    timer_unit *timer = context;

    /* If the next event is due in this very cycle, it may not have been taken yet. */
    if (when > timer->counted)
        catch_up(timer, when - 1);
    timer->counter.capture = timer->counter.count;
    avr_raise_interrupt(avr, &timer->registers->icr);
    return 0;
}

void avr_timers_sense(timer_set *timers, uint64_t levels)
{
    const uint64_t rises = levels & ~timers->levels;
    const uint64_t falls = ~levels & timers->levels;

    timers->levels = levels;
    for (timer_unit *timer = timers->units; timer < timers->units + timers->count; timer++) {
        avr_t *avr = timer->registers->io.avr;

        if (!((rises | falls) & (timer->clock_pin | timer->capture_pin)))
            continue;
        if (counts_pin_edges(timer) &&
            (timer->clock_pin & (timer->clock_select == RISING_EDGES ? rises : falls)))
            avr_cycle_timer_register(avr, SYNCHRONIZER_CYCLES, take_clock_edge, timer);
        if (!avr_counter_tops_at_capture(&timer->counter) &&
            (timer->capture_pin & (avr_regbit_get(avr, timer->registers->ices) ? rises : falls)))
            avr_cycle_timer_register(avr, SYNCHRONIZER_CYCLES, take_capture_edge, timer);
    }
}

bool avr_timers_are_counting(const timer_set *timers)
{
    for (size_t i = 0; i < timers->count; i++) {
        if (timers->units[i].divisor > 0)
            return true;
    }
    return false;
}
