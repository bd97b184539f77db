/* Runs instructions on simavr's ATmega328P, with its peripherals taken off so that their registers are plain memory.
 *
 * Standard input has the flash, and then any number of `struct state`. Each is written out again after its steps.
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <simavr/sim_avr.h>
#include <simavr/sim_core.h>

enum { FLASH_BYTES = 0x8000, DATA_BYTES = 0x900 };

struct state {
    uint32_t steps, cycles, pc;
    uint8_t data[DATA_BYTES];
};

static uint8_t flash[2 * FLASH_BYTES];

int main(void) {
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (!avr || avr_init(avr) || fread(flash, FLASH_BYTES, 1, stdin) != 1)
        return 1;
    memcpy(flash + FLASH_BYTES, flash, FLASH_BYTES); /* simavr does not wrap the address of an LPM or a second word */
    avr->flash = flash;
    memset(avr->io, 0, sizeof avr->io);

    struct state state;
    while (fread(&state, sizeof state, 1, stdin) == 1) {
        memcpy(avr->data, state.data, DATA_BYTES);
        for (int bit = 0; bit < 8; bit++)
            avr->sreg[bit] = state.data[R_SREG] >> bit & 1;
        avr->pc = state.pc;
        avr->cycle = 0;
        for (uint32_t step = 0; step < state.steps; step++) {
            avr->run_cycle_count = 0; /* or it would go on to the next instruction */
            avr->pc = avr_run_one(avr) % FLASH_BYTES;
            avr->data[R_SPH] &= 0x0F;
        }
        memcpy(state.data, avr->data, DATA_BYTES);
        READ_SREG_INTO(avr, state.data[R_SREG]);
        state.pc = avr->pc;
        state.cycles = avr->cycle;
        fwrite(&state, sizeof state, 1, stdout);
    }
    return 0;
}
