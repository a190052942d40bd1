; Keys: shows the keypad, and lights each key for as long as it is down. Any number may be down at once.

        CPU chip8

place = V4                      ; in `pad` and in `corners`
key   = V5
x     = V6
y     = V7

main:   LD place, 0
.label: CALL look_up
        LD F, key
        ADD x, 2
        ADD y, 1
        DRW x, y, 5
        ADD place, 2
        SE place, 32
        JP .label

scan:   LD place, 0
.key:   LD I, pad
        ADD I, place
        LD V1, [I]              ; the key, and whether it is lit
        LD V2, 0
        SKNP V0
        LD V2, 1
        SE V1, V2
        CALL toggle
        ADD place, 2
        SE place, 32
        JP .key
        JP scan

toggle: LD V1, V2
        LD I, pad
        ADD I, place
        LD [I], V1
        CALL look_up
        LD I, cap
        DRW x, y, 7
        RET

; Finds the key at `place`, and its corner on the screen.
look_up:
        LD I, corners
        ADD I, place
        LD V1, [I]
        LD x, V0
        LD y, V1
        LD I, pad
        ADD I, place
        LD V0, [I]
        LD key, V0
        RET

MACRO row a, b, c, d
        DB a, 0, b, 0, c, 0, d, 0
ENDM

pad:    row $1, $2, $3, $C
        row $4, $5, $6, $D
        row $7, $8, $9, $E
        row $A, $0, $B, $F
corners:
        REPT 16, n
        DB 13 + 10 * (n % 4), 8 * (n / 4)
        ENDR
cap:    DS 7, $FF
