/* Tests a hand-written AD9826 driver against the model: cc host_test.c -lafekit */
#include <afekit/host_bench.h>
#include <stdio.h>

static const afe_part *chip;
static afe_host_bench *bench;

/* The board's layer, as the driver expects it. */
static void select_chip(bool selected)
{
    afe_host_bench_set(bench, afe_part_pin(chip, "SLOAD"), selected ? AFE_LOW : AFE_HIGH);
    afe_host_bench_wait_ns(bench, 100);
}

/* The driver under test. */
static unsigned exchange(unsigned frame)
{
    select_chip(true);
    const unsigned high = afe_host_bench_spi(bench, (uint8_t)(frame >> 8));
    const unsigned low = afe_host_bench_spi(bench, (uint8_t)frame);
    select_chip(false);
    return (high << 8 | low) & 0x1FFU;
}

int main(void)
{
    size_t count = 0;

    chip = afe_part_named("ad9826");
    bench = afe_host_bench_create(chip, &(afe_model_setup){.ideal = true});
    exchange(0x5000 | 0x10A);                 /* the red offset */
    const unsigned offset = exchange(0xD000); /* and back */

    for (const afe_finding *f; (f = afe_model_finding(afe_host_bench_model(bench), count)); count++)
        printf("%s: %s\n", f->rule, f->problem);
    printf("read 0x%03X, with %zu findings\n", offset, count);
    afe_host_bench_destroy(bench);
    return offset != 0x10A || count > 0;
}
