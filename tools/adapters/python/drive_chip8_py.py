"""Drives the package chip8-py, with its VIP flags on."""

import sys
import types

import numpy

from protocol import serve

# Its modules import raylib for the window and the sound, which the processor never touches.
for module, name in [("display", "Display"), ("keypad", "Keypad"), ("timers", "Timers")]:
    sys.modules[f"chip8py.{module}"] = types.SimpleNamespace(**{name: object})

from chip8py.cpu import Processor  # noqa: E402
from chip8py.memory import Memory  # noqa: E402

# schip_vblank stays off: the package's own main loop never lets a draw through with it on.
VIP_FLAGS = ["cosmac_shift", "cosmac_jump", "cosmac_i_add", "cosmac_font", "cosmac_ls", "vf_reset", "spr_clip"]

# Its registers are NumPy bytes, which it lets wrap.
numpy.seterr(over="ignore")


class Chip8Py:
    """Stands in for the display, the keypad and the timers too."""

    def __init__(self, program):
        self.grid = numpy.zeros((32, 64), dtype=numpy.uint8)
        self.keys = [0] * 16
        self.delay = self.sound = 0
        self.cpu = Processor(Memory(), self, self, self)
        self.cpu.ram.load_rom(program)
        for flag in VIP_FLAGS:
            setattr(self.cpu, flag, True)

    def clear(self):
        self.grid.fill(0)

    def is_pressed(self, key):
        return self.keys[int(key)] == 1

    def set_delay(self, value):
        self.delay = int(value)

    def set_sound(self, value):
        self.sound = int(value)

    def step(self, keys):
        self.cpu.pkeys, self.keys = self.keys, keys
        self.cpu.cycle()

    def tick(self):
        self.delay, self.sound = max(self.delay - 1, 0), max(self.sound - 1, 0)

    def registers(self):
        return int(self.cpu.pc), self.cpu.v, int(self.cpu.i), self.delay, self.sound, len(self.cpu.stack)

    def screen(self):
        return numpy.packbits(self.grid).tobytes()

    def memory(self):
        return self.cpu.ram.mem


serve(Chip8Py)
