/* A small CHIP-8 emulator with the VIP's quirks, which stands in for yours. */

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { FONT_AT = 0x100, STACK_DEPTH = 64 };

struct chip8 {
    uint8_t memory[4096], pixels[64 * 32], v[16], dt, st, sp;
    uint16_t pc, i, stack[STACK_DEPTH];
    int pressed;
    bool may_draw;
};

static void chip8_reset(struct chip8 *c) {
    static const uint32_t font[16] = {0xF999F, 0x26227, 0xF1F8F, 0xF1F1F, 0x99F11, 0xF8F1F, 0xF8F9F, 0xF1244,
                                      0xF9F9F, 0xF9F1F, 0xF9F99, 0xE9E9E, 0xF888F, 0xE999E, 0xF8F8F, 0xF8F88};
    *c = (struct chip8){.pc = 0x200, .pressed = -1};
    for (int n = 0; n < 80; n++) c->memory[FONT_AT + n] = font[n / 5] >> (16 - n % 5 * 4) << 4;
}

static void chip8_tick(struct chip8 *c) {
    if (c->dt) c->dt--;
    if (c->st) c->st--;
    c->may_draw = true;
}

static uint8_t *at_index(struct chip8 *c, int offset) { return &c->memory[(c->i + offset) & 0xFFF]; }

static bool calculate(struct chip8 *c, int x, int vx, int vy, int n) {
    int result, flag = 0;
    switch (n) {
    case 0x0: c->v[x] = vy; return true;
    case 0x1: result = vx | vy; break;
    case 0x2: result = vx & vy; break;
    case 0x3: result = vx ^ vy; break;
    case 0x4: result = vx + vy, flag = result > 255; break;
    case 0x5: result = vx - vy, flag = result >= 0; break;
    case 0x6: result = vy >> 1, flag = vy & 1; break;
    case 0x7: result = vy - vx, flag = result >= 0; break;
    case 0xE: result = vy << 1, flag = vy >> 7; break;
    default: return false;
    }
    c->v[x] = result;
    c->v[15] = flag;
    return true;
}

static void draw(struct chip8 *c, int left, int top, int rows) {
    c->may_draw = false;
    c->v[15] = 0;
    for (int y = top; y < top + rows && y < 32; y++) {
        for (int x = left; x < left + 8 && x < 64; x++) {
            if (!(*at_index(c, y - top) << (x - left) & 0x80)) continue;
            c->v[15] |= c->pixels[64 * y + x];
            c->pixels[64 * y + x] ^= 1;
        }
    }
}

static void wait_for_key(struct chip8 *c, int x, unsigned keys) {
    if (c->pressed >= 0 && !(keys >> c->pressed & 1)) {
        c->v[x] = c->pressed;
        c->pressed = -1;
        return;
    }
    for (int key = 0; key < 16 && c->pressed < 0; key++)
        if (keys >> key & 1) c->pressed = key;
    c->pc -= 2;
}

static bool run_f(struct chip8 *c, int x, int nn, unsigned keys) {
    uint8_t *v = c->v;
    switch (nn) {
    case 0x07: v[x] = c->dt; break;
    case 0x0A: wait_for_key(c, x, keys); break;
    case 0x15: c->dt = v[x]; break;
    case 0x18: c->st = v[x]; break;
    case 0x1E: c->i += v[x]; break;
    case 0x29: c->i = FONT_AT + 5 * (v[x] & 15); break;
    case 0x33: *at_index(c, 0) = v[x] / 100, *at_index(c, 1) = v[x] / 10 % 10, *at_index(c, 2) = v[x] % 10; break;
    case 0x55: for (int n = 0; n <= x; n++, c->i++) *at_index(c, 0) = v[n]; break;
    case 0x65: for (int n = 0; n <= x; n++, c->i++) v[n] = *at_index(c, 0); break;
    default: return false;
    }
    return true;
}

/* Returns whether it could run the instruction. */
static bool chip8_step(struct chip8 *c, unsigned keys) {
    uint8_t *v = c->v;
    int op = c->memory[c->pc & 0xFFF] << 8 | c->memory[(c->pc + 1) & 0xFFF];
    int x = op >> 8 & 15, y = op >> 4 & 15, nn = op & 255, nnn = op & 0xFFF;
    c->pc += 2;
    switch (op >> 12) {
    case 0x0:
        if (op == 0x00E0) memset(c->pixels, 0, sizeof c->pixels);
        else if (op == 0x00EE && c->sp) c->pc = c->stack[--c->sp];
        else return false;
        break;
    case 0x1: c->pc = nnn; break;
    case 0x2:
        if (c->sp == STACK_DEPTH) return false;
        c->stack[c->sp++] = c->pc;
        c->pc = nnn;
        break;
    case 0x3: c->pc += 2 * (v[x] == nn); break;
    case 0x4: c->pc += 2 * (v[x] != nn); break;
    case 0x5: c->pc += 2 * (v[x] == v[y]); break;
    case 0x6: v[x] = nn; break;
    case 0x7: v[x] += nn; break;
    case 0x8: return calculate(c, x, v[x], v[y], op & 15);
    case 0x9: c->pc += 2 * (v[x] != v[y]); break;
    case 0xA: c->i = nnn; break;
    case 0xB: c->pc = nnn + v[0]; break;
    case 0xC: v[x] = rand() >> 4 & nn; break;
    case 0xD: if (c->may_draw) draw(c, v[x] % 64, v[y] % 32, op & 15); else c->pc -= 2; break;
    case 0xE: c->pc += 2 * ((keys >> (v[x] & 15) & 1) == (nn == 0x9E)); break;
    case 0xF: return run_f(c, x, nn, keys);
    }
    return true;
}
