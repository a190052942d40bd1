; Rule 30: raw 1802 code, with all 128 lines of the CDP1861. A cellular automaton grows from one
; cell, a line in each frame, and the picture scrolls up because the DMA starts a line further on.
;
; It needs 3K of RAM. It has no long branch, whose third cycle would put the CPU out of step with the video.

        CPU 1802

ROW = 8                         ; bytes
PICTURE = 128 * ROW
; Two copies of the picture, end to end, so that a whole one starts at any line of the first.
RING = $400
STACK_TOP = RING - 1

dma     = R0
handler = R1
stack   = R2
pc      = R3
top     = R4                    ; the line that is shown first
cells   = R5
first   = R6                    ; where the new line goes, in each copy
second  = R7
work    = R8
flag    = R9                    ; its low byte is 1 once a frame has begun

MACRO load register, value
        LDI HIGH value
        PHI register
        LDI LOW value
        PLO register
ENDM

reset:  load pc, main
        SEP pc

; The first byte of the picture moves 29 cycles after the interrupt, and the request lasts nearly as
; long. This takes just those 29, so it sets R0 in time and is not entered twice.
leave:  LDXA
        RET
interrupt:
        DEC stack
        SAV
        DEC stack
        STR stack
        NOP                     ; with the interrupt's own cycle, an even number
        GHI top
        PHI dma
        GLO top
        PLO dma
        LDI 1
        PLO flag
        BR leave

main:   load handler, interrupt
        load stack, STACK_TOP
        load top, RING
        load dma, RING
        load first, RING + 2 * PICTURE - 1
        SEX first
.clear: LDI 0
        STXD
        GHI first
        XRI HIGH (RING - 1)
        BNZ .clear
        SEX stack
        INP 1                   ; the display on

frame:  LDI 0
        PLO flag
.wait:  GLO flag
        BZ .wait

; The top line has just been shown for the last time. The newest takes its place, and so comes last.
        GLO top
        PLO first
        PLO second
        GHI top
        PHI first
        ADI HIGH PICTURE
        PHI second
        load cells, line
.copy:  LDA cells
        STR first
        STR second
        INC first
        INC second
        GLO cells
        XRI LOW (line + ROW)
        BNZ .copy
        GLO first
        PLO top
        GHI first
        ANI HIGH (PICTURE - 1)
        ORI HIGH RING
        PHI top

; The line is a loop, so each end needs a copy of the other beside it.
        DEC cells
        LDN cells
        PHI work                ; the byte to the left, as it was
        load cells, line
        LDN cells
        PLO work
        load cells, line + ROW
        GLO work
        STR cells
        load cells, line

; A cell becomes left XOR (itself OR right), eight at a time.
grow:   INC cells
        LDN cells
        DEC cells
        SHL
        LDN cells
        SHLC                    ; the cells to the right
        SEX cells
        OR
        SEX stack
        STR stack
        GHI work
        SHR
        LDN cells
        PHI work
        SHRC                    ; the cells to the left
        XOR
        STR cells
        INC cells
        GLO cells
        XRI LOW (line + ROW)
        BNZ grow
        BR frame

line:   PIXELS "................................#..............................."
        DS 1
