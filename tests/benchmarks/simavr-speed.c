/* Runs an ELF file under simavr for so many cycles, and prints how many million it ran in a second. */
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int count, char **arguments) {
  static elf_firmware_t firmware;
  if (count != 3 || elf_read_firmware(arguments[1], &firmware)) return 1;
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  firmware.frequency = 16000000;
  avr_load_firmware(avr, &firmware);
  avr_cycle_count_t cycles = atoll(arguments[2]);
  double began = now();
  while (avr->cycle < cycles)
    if (avr_run(avr) != cpu_Running) return 2;
  printf("%f\n", avr->cycle / (now() - began) / 1e6);
  return 0;
}
