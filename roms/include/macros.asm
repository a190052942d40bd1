; Macros that the CHIP-8 programs share.

; Prints a string from `strings`. It needs text.asm, and uses V0 to V3.
MACRO say x, y, string
        LD V1, x
        LD V2, y
        LD V3, string - strings
        CALL print
ENDM

; Waits until the delay timer has run out. It uses V0.
MACRO await_timer
.wait:  LD V0, DT
        SE V0, 0
        JP .wait
ENDM

; Waits for a number of frames. It uses V0.
MACRO pause frames
        LD V0, frames
        LD DT, V0
        await_timer
ENDM

; Sounds the tone for a number of frames, and goes on at once. It uses V0.
MACRO beep frames
        LD V0, frames
        LD ST, V0
ENDM
