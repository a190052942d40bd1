; Sound: sets the sound timer to 1, 2, 4 and so on up to 64, with half a second of silence after
; each tone, and then starts again. It shows the value, and a lamp while the tone should be heard.

        CPU chip8
        INCLUDE "include/macros.asm"

length = V4
lamp_x = V5
lamp_y = V6

main:   say 14, 13, strings
        LD lamp_x, 42
        LD lamp_y, 12
.again: LD length, 1
.tone:  CALL toggle_length
        LD I, lamp
        DRW lamp_x, lamp_y, 7   ; a frame has just begun
        LD ST, length
        LD DT, length
        await_timer
        DRW lamp_x, lamp_y, 7
        pause 30
        CALL toggle_length
        SHL length
        SE length, 128
        JP .tone
        JP .again

toggle_length:
        LD I, digits
        LD B, length
        LD V1, 26
        LD V2, 13
        REPT 2, n
        LD I, digits + 1 + n
        LD V0, [I]
        CALL put_digit
        ENDR
        RET

        INCLUDE "include/text.asm"

strings:
        DB "ST", 0
lamp:   PIXELS "..###..", ".#####.", "#######", "#######", "#######", ".#####.", "..###.."
digits: DS 3
