"""An adapter for `vip diff --exec` and `vip conform --exec`. Put your own emulator in place of Chip8."""

import sys

from chip8 import Chip8


def registers(chip):
    return f"pc={chip.pc:x} v={bytes(chip.v).hex()} i={chip.i:x} dt={chip.dt:x} st={chip.st:x}"


for line in sys.stdin:
    command, *words = line.split()
    try:
        if command == "load":
            chip = Chip8(bytes.fromhex(words[0]))
            answer = registers(chip)
        elif command == "step":
            chip.step(keys=int(words[0], 16))
            answer = registers(chip)
        elif command == "tick":
            chip.tick()
            answer = "ok"
        elif command == "screen":
            answer = "".join("1" if pixel else "0" for pixel in chip.pixels)
        elif command == "memory":
            start, length = (int(word, 16) for word in words)
            answer = chip.memory[start : start + length].hex()
        else:
            answer = "?"
    except Exception as error:
        answer = f"error {error!r}"
    print(answer, flush=True)
