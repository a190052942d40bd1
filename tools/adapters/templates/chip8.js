// A small CHIP-8 emulator with the VIP's quirks, which stands in for yours.

const FONT = "F999F 26227 F1F8F F1F1F 99F11 F8F1F F8F9F F1244 F9F9F F9F1F F9F99 E9E9E F888F E999E F8F8F F8F88";

class Chip8 {
  memory = new Uint8Array(4096);
  pixels = new Uint8Array(64 * 32);
  v = new Uint8Array(16);
  pc = 0x200; i = 0; dt = 0; st = 0; stack = [];
  pressed = -1; mayDraw = false;

  constructor(program) {
    this.memory.set([...FONT.replaceAll(" ", "")].map((row) => parseInt(row, 16) << 4));
    this.memory.set(program, 0x200);
  }

  tick() {
    if (this.dt) this.dt--;
    if (this.st) this.st--;
    this.mayDraw = true;
  }

  step(keys) {
    const v = this.v, op = this.memory[this.pc] << 8 | this.memory[this.pc + 1];
    const x = op >> 8 & 15, y = op >> 4 & 15, nn = op & 255, nnn = op & 0xfff;
    const skipIf = (condition) => { if (condition) this.pc += 2; };
    this.pc += 2;
    switch (op >> 12) {
      case 0x0:
        if (op === 0x00e0) return this.pixels.fill(0);
        if (op === 0x00ee && this.stack.length) return this.pc = this.stack.pop();
        throw new Error(`cannot run ${op.toString(16)}`);
      case 0x1: return this.pc = nnn;
      case 0x2: this.stack.push(this.pc); return this.pc = nnn;
      case 0x3: return skipIf(v[x] === nn);
      case 0x4: return skipIf(v[x] !== nn);
      case 0x5: return skipIf(v[x] === v[y]);
      case 0x6: return v[x] = nn;
      case 0x7: return v[x] += nn;
      case 0x8: return this.calculate(x, v[x], v[y], op & 15);
      case 0x9: return skipIf(v[x] !== v[y]);
      case 0xa: return this.i = nnn;
      case 0xb: return this.pc = nnn + v[0];
      case 0xc: return v[x] = Math.random() * 256 & nn;
      case 0xd: return this.mayDraw ? this.draw(v[x] % 64, v[y] % 32, op & 15) : this.pc -= 2;
      case 0xe: return skipIf(Boolean(keys >> (v[x] & 15) & 1) === (nn === 0x9e));
      case 0xf: return this.runF(x, nn, keys);
    }
  }

  calculate(x, vx, vy, n) {
    if (n === 0) return this.v[x] = vy;
    [this.v[x], this.v[15]] = {
      1: [vx | vy, 0], 2: [vx & vy, 0], 3: [vx ^ vy, 0],
      4: [vx + vy, vx + vy > 255], 5: [vx - vy, vx >= vy], 7: [vy - vx, vy >= vx],
      6: [vy >> 1, vy & 1], 14: [vy << 1, vy >> 7],
    }[n];
  }

  draw(left, top, rows) {
    this.mayDraw = false;
    this.v[15] = 0;
    for (let y = top; y < Math.min(top + rows, 32); y++) {
      for (let x = left; x < Math.min(left + 8, 64); x++) {
        if (!(this.memory[this.i + y - top & 0xfff] << x - left & 0x80)) continue;
        this.v[15] |= this.pixels[64 * y + x];
        this.pixels[64 * y + x] ^= 1;
      }
    }
  }

  runF(x, nn, keys) {
    const v = this.v, i = this.i & 0xfff;
    switch (nn) {
      case 0x07: return v[x] = this.dt;
      case 0x0a: return this.waitForKey(x, keys);
      case 0x15: return this.dt = v[x];
      case 0x18: return this.st = v[x];
      case 0x1e: return this.i = this.i + v[x] & 0xffff;
      case 0x29: return this.i = 5 * (v[x] & 15);
      case 0x33: return this.memory.set([v[x] / 100, v[x] / 10 % 10, v[x] % 10], i);
      case 0x55: this.memory.set(v.subarray(0, x + 1), i); return this.i += x + 1;
      case 0x65: v.set(this.memory.subarray(i, i + x + 1)); return this.i += x + 1;
      default: throw new Error(`cannot run Fx${nn.toString(16)}`);
    }
  }

  waitForKey(x, keys) {
    if (this.pressed >= 0 && !(keys >> this.pressed & 1)) return [this.v[x], this.pressed] = [this.pressed, -1];
    if (this.pressed < 0) this.pressed = 31 - Math.clz32(keys);
    this.pc -= 2;
  }
}

module.exports = { Chip8 };
