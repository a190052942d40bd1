"""Drives the package chipmul8, which counts its timers down after every instruction."""

import contextlib
import io

import numpy
from chipmul8.interpreter import Interpreter

from protocol import serve


class Chipmul8:
    def __init__(self, program):
        self.chip = Interpreter()
        self.chip.load_rom(io.BytesIO(program))

    def step(self, keys):
        self.chip.keyboard = keys
        # Where it cannot run an instruction it prints the exception, or calls exit().
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            self.chip.emulate()
        if printed.getvalue():
            raise RuntimeError(" ".join(printed.getvalue().split()))

    def tick(self):
        pass

    def registers(self):
        chip = self.chip
        timers = chip.delay_register, chip.sound_register
        return chip.program_counter, chip.registers.memory, chip.register_i, *timers, chip.stack_pointer

    def screen(self):
        # It keeps each row from right to left.
        return numpy.packbits(self.chip.display_memory[:, ::-1]).tobytes()

    def memory(self):
        return self.chip.ram.memory


Interpreter.initialize()
serve(Chipmul8)
