/* The vector table of an MPS2 AN385. newlib's start-up code does the rest, over semihosting. */
#include <stdlib.h>

void reset(void) __asm__("_start");
extern char stack_top[];

static void fault(void)
{
    _Exit(3);
}

static const struct {
    char *stack;
    void (*handlers[3])(void);
} vectors __attribute__((section(".vectors"), used)) = {stack_top, {reset, fault, fault}};
