; Timing: counts how often a loop with one instruction in it goes round in half a second, and shows
; the count beside the instruction's name. An emulator that gives all instructions one cost shows
; the same count for most. The counts stay in memory, at `counts`.

        CPU chip8
        INCLUDE "include/macros.asm"

FRAMES = 30

zero  = V4
nines = V5
count = V6
test  = V7
x     = V8
y     = V9

; The loop around the instruction takes 394 cycles on a VIP.
MACRO until_timer_ends loop
        ADD count, 1
        LD I, scratch
        LD V0, DT
        SE V0, 0
        JP loop
        CALL show
ENDM

main:   LD zero, 0
        LD ST, zero             ; a VIP may start with the tone on, and that costs time
        LD nines, 199
        LD test, 0
        LD x, 1
        LD y, 2

        CALL start
.clear: CLS
        until_timer_ends .clear

        CALL start
.load:  LD V1, 0
        until_timer_ends .load

        CALL start
.add:   ADD V1, zero
        until_timer_ends .add

        CALL start
.call:  CALL nothing
        until_timer_ends .call

        CALL start
.digits:
        LD B, nines
        until_timer_ends .digits

        CALL start
.store: LD [I], V9
        until_timer_ends .store

        CALL start
.small: DRW zero, zero, 0
        until_timer_ends .small

        CALL start
.large: LD I, blank
        DRW nines, zero, 15     ; 7 pixels into a byte, the slowest place
        until_timer_ends .large

done:   JP done

; Starts the timer just after a frame has begun.
start:  LD count, 0
        LD I, scratch
        LD V0, FRAMES
        DRW zero, zero, 0
        LD DT, V0
nothing:
        RET

show:   LD I, counts
        ADD I, test
        LD V0, count
        LD [I], V0
        LD V3, test             ; each name takes five bytes
        SHL V3
        SHL V3
        ADD V3, test
        LD V1, x
        LD V2, y
        CALL print
        ADD V1, 2
        LD I, scratch
        LD B, count
        REPT 3, digit
        LD I, scratch + digit
        LD V0, [I]
        CALL put_digit
        ENDR
        ADD test, 1
        ADD y, 8
        SE test, 4
        RET
        LD x, 34
        LD y, 2
        RET

        INCLUDE "include/text.asm"

strings:
        DB "00E0", 0, "6XNN", 0, "8XY4", 0, "2NNN", 0, "FX33", 0, "F955", 0, "DXY0", 0, "DXYF", 0
blank:  DS 15
scratch:
        DS 10
counts: DS 8
