; What the ROM (boot.asm) and the interpreter (chip8.asm) share.
;
; Every instruction here but one takes 2 machine cycles. The CDP1861 shortens a line when it finds the
; CPU out of step, so a long branch anywhere would move all later frames.

        CPU 1802

; Addresses that programs and tools know.
FETCH_LOOP  = $001B     ; each CHIP-8 instruction starts here, with P = 4
FONT        = $8100
INTERRUPT   = $8146
WAIT_KEY    = $8195

; Where the interpreter finds its routines in the ROM: a word for each first digit of an opcode.
VECTORS     = $8200

; Places in the page below the screen.
STACK_TOP   = $CF
WORK_AREA   = $D0
VAR_0       = $F0
VAR_F       = $FF

; Registers that machine code may rely on.
dma     = R0
handler = R1
sp      = R2            ; the last byte pushed
routine = R3            ; the program counter of an instruction's routine
fetcher = R4            ; that of the fetch loop; SEP to it ends an instruction
pc      = R5            ; the CHIP-8 program counter
px      = R6            ; points at VX
py      = R7            ; points at VY
timers  = R8            ; delay in the high byte, sound in the low
seed    = R9
index   = RA            ; I
screen  = RB            ; its page, in the high byte
; RC to RF are scratch. A routine starts with the opcode's first byte in RF.0.

; Spends machine cycles and changes nothing.
        MACRO PAD cycles
        ASSERT cycles % 2 == 0, "an odd wait would put the CPU out of step"
        REPT cycles / 2
        BR $ + 2
        ENDR
        ENDM

; Loads a register with an address, in 8 cycles.
        MACRO POINT reg, address
        LDI HIGH address
        PHI reg
        LDI LOW address
        PLO reg
        ENDM

; Fills unused space, up to an address. Machine code that jumps here, expecting RCA's code, slides to
; the end and stays there: it does no harm, and the emulator can tell the user what happened.
        MACRO UNUSED limit
        DS limit - 2 - $, $E2   ; SEX R2
        BR $
        ENDM
