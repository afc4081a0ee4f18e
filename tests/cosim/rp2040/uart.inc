// The RP2040's first UART. The emulator needs no baud rate.
#define UART_DATA (*(volatile uint32_t *)0x40034000U)
#define UART_FLAGS (*(volatile uint32_t *)0x40034018U)
#define UART_HAS_NOTHING (1U << 4)
