; Opcodes: checks each instruction against what it does on a VIP, quirks included, and shows a tick
; or a cross beside its name. VE counts the crosses. The keys and the tone have probes of their own.

        CPU chip8
        INCLUDE "include/macros.asm"

a      = V4
b      = V5
mark   = VB                     ; of the test that is under way
x      = VC
y      = VD
failed = VE

MACRO expect register, value
        SE register, value
        LD mark, CROSS
ENDM

; Ends a test.
MACRO report first, second
        LD V0, first
        LD V3, second
        CALL show
ENDM

; `a op b`, with VF set beforehand to neither 0 nor 1.
MACRO check op, left, right, result, flag
        LD a, left
        LD b, right
        LD VF, 7
        op a, b
        expect VF, flag
        expect a, result
ENDM

; Whether `op a, operand` skips, with a = 5 and b = 6.
MACRO check_skip op, operand, skips
        LD a, 5
        LD b, 6
        LD V0, 1
        op a, operand
        LD V0, 0
        expect V0, skips
ENDM

; Draws a row of eight pixels.
MACRO check_draw left, top, height, collides
        LD a, left
        LD b, top
        DRW a, b, height
        expect VF, collides
ENDM

main:   LD x, 0
        LD y, 1
        LD failed, 0
        LD mark, TICK

; The tests that draw come first, while the screen is empty.
        LD I, solid
        check_draw 0, 0, 1, 0
        CLS
        check_draw 0, 0, 1, 0
        CLS
        LD V6, mark
        LD mark, TICK
        check_draw 60, 31, 2, 0 ; a sprite is clipped at the edges
        check_draw 0, 31, 1, 0
        check_draw 56, 0, 1, 0
        check_draw 64, 63, 1, 1 ; but its starting point wraps
        check_draw 60, 31, 1, 1
        check_draw 56, 0, 1, 1
        report 'D', 'X'
        LD mark, V6
        report 'E', '0'

        LD a, 0
        CALL twice
        expect a, 2
        report '2', 'N'

        check_skip SE, 5, 1
        check_skip SE, 6, 0
        report '3', 'X'
        check_skip SNE, 5, 0
        check_skip SNE, 6, 1
        report '4', 'X'
        check_skip SE, a, 1
        check_skip SE, b, 0
        report '5', 'X'
        check_skip SNE, a, 0
        check_skip SNE, b, 1
        report '9', 'X'

        LD a, 250
        LD VF, 7
        ADD a, 10
        expect VF, 7
        expect a, 4
        report '7', 'X'

        check LD, 1, 2, 2, 7
        report '8', '0'
        check OR, %1100, %1010, %1110, 0
        report '8', '1'
        check AND, %1100, %1010, %1000, 0
        report '8', '2'
        check XOR, %1100, %1010, %0110, 0
        report '8', '3'
        check ADD, 200, 55, 255, 0
        check ADD, 200, 56, 0, 1
        LD VF, 200
        ADD VF, b               ; the flag is written last
        expect VF, 1
        report '8', '4'
        check SUB, 5, 5, 0, 1
        check SUB, 5, 6, 255, 0
        report '8', '5'
        check SHR, 0, $81, $40, 1
        check SHR, 1, $80, $40, 0
        report '8', '6'
        check SUBN, 5, 5, 0, 1
        check SUBN, 6, 5, 255, 0
        report '8', '7'
        check SHL, 0, $81, $02, 1
        check SHL, $80, $01, $02, 0
        report '8', 'E'

        LD V2, 0                ; an interpreter that adds Vx for V0 lands on the cross
        LD V3, 0
        LD a, 0
        LD b, 0
        LD V0, 2
        JP V0, .table
.table: LD mark, CROSS
        ASSERT HIGH .table <= 5, "clear the Vx that this address names"
        report 'B', 'N'

        LD a, 7
        RND a, 0
        expect a, 0
        report 'C', 'X'

        LD I, solid
        DRW x, y, 0             ; waits for a frame to begin
        LD a, 2
        LD DT, a
        LD b, DT
        expect b, 2
        DRW x, y, 0
        LD b, DT
        expect b, 1
        report '1', '5'

        LD I, digits - 255
        LD a, 255
        LD VF, 7
        ADD I, a
        expect VF, 7
        LD V0, [I]
        expect V0, 1
        report '1', 'E'

        LD a, 7
        LD F, a
        LD V1, [I]
        expect V0, %11110000
        expect V1, %00010000
        report '2', '9'

        LD a, 209
        LD I, scratch
        LD B, a
        LD V2, [I]
        expect V0, 2
        expect V1, 0
        expect V2, 9
        report '3', '3'

        LD I, scratch
        LD V0, 4
        LD V1, 5
        LD [I], V1              ; I moves past what is stored
        LD [I], V0
        LD I, scratch + 1
        LD V1, [I]
        expect V0, 5
        expect V1, 4
        report '5', '5'

        LD I, digits
        LD V1, [I]              ; and past what is loaded
        LD V0, [I]
        expect V0, 3
        expect V1, 2
        report '6', '5'

done:   JP done

twice:  CALL once
once:   ADD a, 1
        RET

; Shows the characters in V0 and V3 and the mark, and readies the next test.
show:   LD V1, x
        LD V2, y
        CALL put
        LD V0, V3
        CALL put
        LD V0, mark
        CALL put
        SE mark, TICK
        ADD failed, 1
        LD mark, TICK
        ADD x, 13
        SE x, 5 * 13
        RET
        LD x, 0
        ADD y, 6
        RET

        INCLUDE "include/text.asm"

strings:
solid:  DB $FF, $FF
digits: DB 1, 2, 3
scratch:
        DS 3
