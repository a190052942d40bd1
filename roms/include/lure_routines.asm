; The subroutines of lure.asm.

; Waits until every key is up, and then for any key. The wait seeds the generator.
await_key:
        LD V1, 0
.held:  SKNP V1
        JP await_key
        ADD V1, 1
        SE V1, 16
        JP .held
.again: stir
        LD V1, 0
.next:  SKNP V1
        RET
        ADD V1, 1
        SE V1, 16
        JP .next
        JP .again

lay_mine:
        SNE mines, 0
        RET
        point_at_mine me
        LD V0, [I]
        SE V0, 0
        RET
        point_at_mine me
        LD V0, 1
        LD [I], V0
        beep 2
        draw_at me, mine
        ADD mines, -1
        JP toggle_spare

gain_mine:
        SNE mines, MOST_MINES
        RET
        CALL toggle_spare
        ADD mines, 1
        RET

; Shows or hides the mine in the panel that comes after the first `mines`.
toggle_spare:
        LD V0, mines
        SHL V0
        SHL V0
        ADD V0, PANEL
        LD V1, MINES_Y
        LD I, mine
        DRW V0, V1, 3
        RET

take_prize:
        beep 3
        draw_at prize, gem
        CALL score_point
        CALL gain_mine
        SE pace, 256 - PACE_STEP
        ADD pace, PACE_STEP
        SE pace, SECOND_HUNTER
        SNE pace, THIRD_HUNTER
        CALL wake_hunter
place_prize:
        stir
        LD prize, $FE
        AND prize, random
        point_at_mine prize
        LD V0, [I]
        SE prize, me
        SE V0, 0
        JP place_prize
        locate prize
        SNE V0, 0
        JP place_prize
        LD I, gem
        DRW V0, V1, 3
        RET

wake_hunter:
        SE hunter, UNBORN
        JP .other
        LD hunter, DUE
        RET
.other: SE waiting, UNBORN
        JP .last
        LD waiting, DUE
        RET
.last:  LD last, DUE
        RET

; Adds one to the score, and redraws only the digits that change.
score_point:
        LD V3, 2
.digit: LD I, score
        ADD I, V3
        LD V0, [I]
        CALL .toggle
        ADD V0, 1 - '0'
        SNE V0, 10
        LD V0, 0
        LD I, score
        ADD I, V3
        LD [I], V0
        CALL .toggle
        SNE V0, '0'
        SNE V3, 0
        RET
        ADD V3, -1
        JP .digit
.toggle:
        LD V1, V3
        SHL V1
        SHL V1
        ADD V1, PANEL
        LD V2, SCORE_Y
        JP put_digit

keep_best:
        LD V3, 0
.digit: LD I, best
        ADD I, V3
        LD V0, [I]
        LD V1, V0
        LD I, score
        ADD I, V3
        LD V0, [I]
        SUB V0, V1
        SNE VF, 0
        RET
        ADD V3, 1
        SE V3, 3
        SE V0, 0
        JP .keep
        JP .digit
.keep:  LD I, score
        LD V2, [I]
        LD I, best
        LD [I], V2
        RET

clear_mines:
        LD V0, 0
        LD V1, 0
        LD V2, 0
        LD V3, 0
        LD me, 0
.next:  point_at_mine me
        LD [I], V3
        ADD me, 4
        SE me, DUE
        JP .next
        RET

draw_frame:
        LD V0, 1
        LD V1, 0
        LD V2, 2 + 4 * ROWS
        LD I, edge
.across:
        DRW V0, V1, 1
        DRW V0, V2, 1
        ADD V0, 7
        SE V0, 2 + 4 * COLUMNS
        JP .across
        LD V1, 1
        LD V2, 16
        LD V3, 0
        LD I, side
        DRW V3, V1, 15
        DRW V0, V1, 15
        DRW V3, V2, 14
        DRW V0, V2, 14
        RET

MACRO show_number number, y
        LD V1, PANEL
        LD V2, y
        REPT 3, digit
        LD I, number + digit
        LD V0, [I]
        CALL put_digit
        ENDR
ENDM

draw_panel:
        show_number score, SCORE_Y
        say PANEL + 2, BEST_Y - 6, record
        show_number best, BEST_Y
        LD V0, PANEL
        LD V1, LIVES_Y
        LD V2, lives
        LD I, player
.life:  SNE V2, 0
        RET
        DRW V0, V1, 3
        ADD V0, 4
        ADD V2, -1
        JP .life
