/* Tests a hand-written AD9826 driver against the model: cc host_test.c -lafekit */
#include <afekit/host_bench.h>
#include <stdio.h>

static afe_host_bench *bench;

/* The board's layer, as the driver expects it. */
static void select_chip(bool selected)
{
    afe_host_bench_set(bench, afe_part_pin(&afe_ad9826_part, "SLOAD"),
                       selected ? AFE_LOW : AFE_HIGH);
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

    bench = afe_host_bench_create(&afe_ad9826_part, &(afe_model_setup){.ideal = true});
    exchange(0x5000 | 0x10A);                 /* the red offset */
    const unsigned offset = exchange(0xD000); /* and back */

    const afe_finding *findings = afe_model_findings(afe_host_bench_model(bench), &count);
    for (size_t i = 0; i < count; i++)
        printf("%s: %s\n", findings[i].rule, findings[i].problem);
    printf("read 0x%03X, with %zu findings\n", offset, count);
    afe_host_bench_destroy(bench);
    return offset != 0x10A || count > 0;
}
