"""The line protocol of `vip diff --exec`, for the two emulators from PyPI."""

import sys


def serve(emulator_class):
    """Answers until standard input ends. An exception is an instruction that the emulator cannot run."""
    answers = sys.stdout
    # What the emulator prints is not part of the conversation.
    sys.stdout = sys.stderr
    emulator = None
    for line in sys.stdin:
        command, *words = line.split()
        try:
            if command == "load":
                emulator = emulator_class(bytes.fromhex(words[0]))
                answer = registers(emulator)
            elif command == "step":
                emulator.step([int(words[0], 16) >> key & 1 for key in range(16)])
                answer = registers(emulator)
            elif command == "tick":
                emulator.tick()
                answer = "ok"
            elif command == "screen":
                answer = emulator.screen().hex()
            elif command == "memory":
                start, length = (int(word, 16) for word in words)
                answer = bytes(emulator.memory()[start : start + length]).hex()
            else:
                answer = "?"
        except Exception as error:
            answer = f"error {error!r}"
        print(answer, file=answers, flush=True)


def registers(emulator):
    pc, v, i, dt, st, sp = emulator.registers()
    return f"pc={pc:x} v={bytes(v).hex()} i={i:x} dt={dt:x} st={st:x} sp={sp:x}"
