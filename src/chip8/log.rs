//! A [`State`] as a line of a trace. Traces run to millions of lines, so the digits are placed by hand.

use super::State;

/// Each byte as two hex digits.
const fn digit_pairs(digits: &[u8; 16]) -> [[u8; 2]; 256] {
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [digits[byte >> 4], digits[byte & 0xF]];
        byte += 1;
    }
    pairs
}

static UPPER: [[u8; 2]; 256] = digit_pairs(b"0123456789ABCDEF");
static LOWER: [[u8; 2]; 256] = digit_pairs(b"0123456789abcdef");

/// Overwrites part of a line with bytes in hex.
#[inline(always)]
fn place<const N: usize>(line: &mut [u8], at: usize, bytes: [u8; N], pairs: &[[u8; 2]; 256]) {
    line[at..][..2 * N].copy_from_slice(bytes.map(|byte| pairs[usize::from(byte)]).as_flattened());
}

fn decimal(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Writes three digits and takes back those that are not needed, since no branch could predict how many are.
#[inline(always)]
fn byte_field(out: &mut Vec<u8>, [first, second]: [u8; 2], value: u8) {
    let zeros = usize::from(value < 100) + usize::from(value < 10);
    let digits = u32::from_le_bytes([value / 100, value / 10 % 10, value % 10, 0]) | u32::from_le_bytes(*b"000\0");
    let [a, b, c, _] = (digits >> (8 * zeros)).to_le_bytes();
    out.extend_from_slice(&[b',', b'"', first, second, b'"', b':', a, b, c]);
    out.truncate(out.len() - zeros);
}

impl State {
    /// The header of [`write_tsv`](Self::write_tsv)'s lines.
    pub const TSV_HEADER: &str =
        "cycle\tpc\top\tv0\tv1\tv2\tv3\tv4\tv5\tv6\tv7\tv8\tv9\tva\tvb\tvc\tvd\tve\tvf\ti\tdt\tst";

    /// Appends a tab-separated line: the cycle in decimal, and the rest in upper-case hex.
    pub fn write_tsv(&self, out: &mut Vec<u8>) {
        let mut line = [b'\t'; 70];
        place(&mut line, 1, self.pc.to_be_bytes(), &UPPER);
        place(&mut line, 6, self.op.0.to_be_bytes(), &UPPER);
        for (x, &value) in self.v.iter().enumerate() {
            place(&mut line, 11 + 3 * x, [value], &UPPER);
        }
        place(&mut line, 59, self.i.to_be_bytes(), &UPPER);
        place(&mut line, 64, [self.dt], &UPPER);
        place(&mut line, 67, [self.st], &UPPER);
        line[69] = b'\n';
        decimal(out, self.cycle.0);
        out.extend_from_slice(&line);
    }

    /// Appends a line of JSON, with the keys of the TSV header and every value a number.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        let field = |out: &mut Vec<u8>, name: &[u8], value: u64| {
            out.extend_from_slice(name);
            decimal(out, value);
        };
        field(out, b"{\"cycle\":", self.cycle.0);
        field(out, b",\"pc\":", self.pc.into());
        field(out, b",\"op\":", self.op.0.into());
        for (x, &value) in self.v.iter().enumerate() {
            byte_field(out, [b'v', LOWER[x][1]], value);
        }
        field(out, b",\"i\":", self.i.into());
        byte_field(out, *b"dt", self.dt);
        byte_field(out, *b"st", self.st);
        out.extend_from_slice(b"}\n");
    }

    /// Appends a line as Cadmium logs it.
    pub fn write_cadmium(&self, out: &mut Vec<u8>) {
        let mut head = *b"V0:.. V1:.. V2:.. V3:.. V4:.. V5:.. V6:.. V7:.. V8:.. V9:.. VA:.. VB:.. VC:.. VD:.. VE:.. VF:.. I:.... SP:";
        for (x, &value) in self.v.iter().enumerate() {
            place(&mut head, 3 + 6 * x, [value], &LOWER);
        }
        place(&mut head, 98, self.i.to_be_bytes(), &LOWER);
        let mut tail = *b" PC:.... O:....\n";
        place(&mut tail, 4, self.pc.to_be_bytes(), &LOWER);
        place(&mut tail, 11, self.op.0.to_be_bytes(), &LOWER);
        out.extend_from_slice(&head);
        out.extend_from_slice(&LOWER[usize::from(self.depth)][usize::from(self.depth < 16)..]);
        out.extend_from_slice(&tail);
    }
}
