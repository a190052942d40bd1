"""A small CHIP-8 emulator with the VIP's quirks, which stands in for yours."""

import random

FONT = "F999F 26227 F1F8F F1F1F 99F11 F8F1F F8F9F F1244 F9F9F F9F1F F9F99 E9E9E F888F E999E F8F8F F8F88"
FONT_AT = 0x50


class Chip8:
    def __init__(self, program):
        self.memory = bytearray(4096)
        self.memory[FONT_AT : FONT_AT + 80] = bytes(int(row, 16) << 4 for row in FONT.replace(" ", ""))
        self.memory[0x200 : 0x200 + len(program)] = program
        self.pc, self.v, self.i, self.dt, self.st = 0x200, bytearray(16), 0, 0, 0
        self.stack, self.pixels = [], bytearray(64 * 32)
        self.pressed = None
        self.may_draw = False

    def tick(self):
        self.dt, self.st = max(self.dt - 1, 0), max(self.st - 1, 0)
        self.may_draw = True

    def step(self, keys):
        v, op = self.v, self.memory[self.pc] << 8 | self.memory[self.pc + 1]
        x, y, n, nn, nnn = op >> 8 & 15, op >> 4 & 15, op & 15, op & 255, op & 0xFFF
        self.pc += 2
        match op >> 12:
            case 0 if op == 0x00E0: self.pixels = bytearray(64 * 32)
            case 0 if op == 0x00EE: self.pc = self.stack.pop()
            case 1: self.pc = nnn
            case 2: self.stack.append(self.pc); self.pc = nnn
            case 3: self.pc += 2 * (v[x] == nn)
            case 4: self.pc += 2 * (v[x] != nn)
            case 5: self.pc += 2 * (v[x] == v[y])
            case 6: v[x] = nn
            case 7: v[x] = v[x] + nn & 255
            case 8: self.calculate(x, v[x], v[y], n)
            case 9: self.pc += 2 * (v[x] != v[y])
            case 0xA: self.i = nnn
            case 0xB: self.pc = nnn + v[0]
            case 0xC: v[x] = random.randrange(256) & nn
            case 0xD if self.may_draw: self.draw(v[x] % 64, v[y] % 32, n)
            case 0xD: self.pc -= 2
            case 0xE: self.pc += 2 * (keys >> (v[x] & 15) & 1 == (nn == 0x9E))
            case 0xF: self.run_f(x, nn, keys)
            case _: raise ValueError(f"cannot run {op:04X}")

    def calculate(self, x, vx, vy, n):
        if n == 0:
            self.v[x] = vy
            return
        result, flag = {
            1: (vx | vy, 0), 2: (vx & vy, 0), 3: (vx ^ vy, 0),
            4: (vx + vy, vx + vy > 255), 5: (vx - vy, vx >= vy), 7: (vy - vx, vy >= vx),
            6: (vy >> 1, vy & 1), 0xE: (vy << 1, vy >> 7),
        }[n]
        self.v[x] = result & 255
        self.v[15] = flag

    def draw(self, left, top, rows):
        self.may_draw, self.v[15] = False, 0
        for y in range(top, min(top + rows, 32)):
            for x in range(left, min(left + 8, 64)):
                if self.memory[self.i + y - top & 0xFFF] << (x - left) & 0x80:
                    self.v[15] |= self.pixels[64 * y + x]
                    self.pixels[64 * y + x] ^= 1

    def run_f(self, x, nn, keys):
        v, i = self.v, self.i & 0xFFF
        match nn:
            case 0x07: v[x] = self.dt
            case 0x0A: self.wait_for_key(x, keys)
            case 0x15: self.dt = v[x]
            case 0x18: self.st = v[x]
            case 0x1E: self.i = self.i + v[x] & 0xFFFF
            case 0x29: self.i = FONT_AT + 5 * (v[x] & 15)
            case 0x33: self.memory[i : i + 3] = v[x] // 100, v[x] // 10 % 10, v[x] % 10
            case 0x55: self.memory[i : i + x + 1] = v[: x + 1]; self.i += x + 1
            case 0x65: v[: x + 1] = [self.memory[i + n] for n in range(x + 1)]; self.i += x + 1
            case _: raise ValueError(f"cannot run Fx{nn:02X}")

    def wait_for_key(self, x, keys):
        if self.pressed is not None and not keys >> self.pressed & 1:
            self.v[x], self.pressed = self.pressed, None
            return
        if self.pressed is None and keys:
            self.pressed = keys.bit_length() - 1
        self.pc -= 2
