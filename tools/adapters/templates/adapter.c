/* An adapter for `vip diff --exec` and `vip conform --exec`. Put your own emulator in place of chip8.h. */

#include <stdio.h>
#include <string.h>

#include "chip8.h"

static struct chip8 chip;

static void print_registers(void) {
    printf("pc=%x i=%x dt=%x st=%x v=", chip.pc, chip.i, chip.dt, chip.st);
    for (int x = 0; x < 16; x++) printf("%02x", chip.v[x]);
}

int main(void) {
    static char line[8192];
    unsigned first, second;
    while (fgets(line, sizeof line, stdin)) {
        if (strncmp(line, "load ", 5) == 0) {
            chip8_reset(&chip);
            for (int n = 0; n < 0xE00 && sscanf(line + 5 + 2 * n, "%2x", &first) == 1; n++) chip.memory[0x200 + n] = first;
            print_registers();
        } else if (sscanf(line, "step %x", &first) == 1) {
            if (chip8_step(&chip, first)) print_registers();
            else printf("error cannot run this instruction");
        } else if (strcmp(line, "tick\n") == 0) {
            chip8_tick(&chip);
            printf("ok");
        } else if (strcmp(line, "screen\n") == 0) {
            for (int n = 0; n < 64 * 32; n++) putchar(chip.pixels[n] ? '1' : '0');
        } else if (sscanf(line, "memory %x %x", &first, &second) == 2) {
            while (second--) printf("%02x", chip.memory[first++ & 0xFFF]);
        } else {
            printf("?");
        }
        putchar('\n');
        fflush(stdout);
    }
    return 0;
}
