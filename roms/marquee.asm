; Marquee: a hybrid. CHIP-8 draws a message and a wave at the right edge, and a routine in 1802
; code scrolls the screen, which CHIP-8 cannot do.

        CPU chip8
        INCLUDE "include/macros.asm"

letter = V4                     ; how far into the message
phase  = V5                     ; how far into the wave
column = V6

main:   LD letter, 0
        LD phase, 0
.letter:
        LD column, 4
.column:
        LD V0, 4
        LD DT, V0
        SYS scroll
        CALL draw_wave
        await_timer
        ADD column, -1
        SE column, 0
        JP .column
        CALL draw_letter
        JP .letter

draw_wave:
        LD I, wave
        ADD I, phase
        LD V0, [I]
        LD V1, 63
        ADD V0, 16
        LD I, stroke
        DRW V1, V0, 3
        ADD phase, 1
        SNE phase, wave.end - wave
        LD phase, 0
        RET

draw_letter:
        LD I, strings
        ADD I, letter
        LD V0, [I]
        LD V1, 61
        LD V2, 6
        ADD letter, 1
        SNE letter, strings.end - strings
        LD letter, 0
        JP put

        INCLUDE "include/text.asm"

strings:
        DB "COSMAC VIP ", DIAMOND, " CHIP 8 DRAWS AND THE 1802 SCROLLS ", DIAMOND, " "
.end:
wave:   DB 5, 6, 7, 8, 8, 9, 9, 9, 8, 8, 7, 6, 5, 4, 3, 2, 2, 1, 1, 1, 2, 2, 3, 4
.end:
stroke: PIXELS "#", "#", "#"

; Moves the screen one pixel to the left. The interpreter calls it with P = 3, leaves the screen's
; page in RB.1 and RC to RF free, and takes over again at SEP R4.
        CPU 1802
        ALIGN 64                ; keeps the short branch within a page
scroll: GHI RB
        PHI RF
        LDI $FF
        PLO RF
        SEX RF
        IDL                     ; the 32 rows take 1792 cycles, which just fit between two pictures
.row:   ADI 0                   ; clears DF, so that a dark pixel comes in
        REPT 8
        LDX
        SHLC
        STXD
        ENDR
        GLO RF
        XRI $FF
        BNZ .row
        SEP R4
