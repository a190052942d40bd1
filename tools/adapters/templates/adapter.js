// An adapter for `vip diff --exec` and `vip conform --exec`. Put your own emulator in place of Chip8.

const readline = require("node:readline");
const { Chip8 } = require("./chip8.js");

let chip;
const registers = () => JSON.stringify({ pc: chip.pc, v: [...chip.v], i: chip.i, dt: chip.dt, st: chip.st });

function answer(command, words) {
  const [first, second] = words.map((word) => parseInt(word, 16));
  switch (command) {
    case "load":
      chip = new Chip8(Buffer.from(words[0], "hex"));
      return registers();
    case "step":
      chip.step(first);
      return registers();
    case "tick":
      chip.tick();
      return "ok";
    case "screen":
      return chip.pixels.join("");
    case "memory":
      return Buffer.from(chip.memory.slice(first, first + second)).toString("hex");
    default:
      return "?";
  }
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const [command, ...words] = line.split(" ");
  try {
    console.log(answer(command, words));
  } catch (error) {
    console.log(`error ${error.message}`);
  }
});
