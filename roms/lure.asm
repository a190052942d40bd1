; Lure: gather diamonds while the hunters close in. Each diamond gives you a mine, and makes the
; hunters faster. Lay a mine, step off it, and lure them over it. Do not tread on it yourself.
;
; Keys: 5, 7, 8 and 9 move up, left, down and right; 6 lays a mine.
;
; A VIP draws one sprite a frame at most, so erasing and redrawing would flicker. Here a move is one
; sprite that holds the figure in both cells: it puts the old one out as it lights the new one.

        CPU chip8
        INCLUDE "include/macros.asm"

UP = 5
LEFT = 7
DOWN = 8
RIGHT = 9
FIRE = 6

BEAT_FRAMES = 4                 ; you move every second beat, and one hunter at most in each
FIRST_LIVES = 3
MOST_MINES = 3
FIRST_PACE = 96                 ; a hunter moves in so many of 256 beats
PACE_STEP = 2                   ; more for each diamond
SECOND_HUNTER = FIRST_PACE + 3 * PACE_STEP
THIRD_HUNTER = FIRST_PACE + 12 * PACE_STEP

; A cell's number is its place in `cells`. Any step off the field lands on an entry for a wall.
COLUMNS = 12
ROWS = 7
ACROSS = 2
ALONG = 32
MIDDLE = 3 * ALONG + 5 * ACROSS
; A hunter that is off the field counts its turns down to DUE, and then comes in.
DUE = ROWS * ALONG
BLOWN_UP = DUE + 7
UNBORN = $FF

PANEL = 53                      ; where the score and the rest are
SCORE_Y = 1
LIVES_Y = 9
MINES_Y = 14
BEST_Y = 26

; V0 to V3 are for anything.
me      = V4
prize   = V5                    ; the diamond's cell
hunter  = V6                    ; the one whose turn it is
waiting = V7                    ; the next
last    = V8
random  = V9
effort  = VA                    ; a hunter moves when this carries
pace    = VB
mines   = VC
resting = VD                    ; 1 in the beat after a step
lives   = VE

; Puts a cell's place on the screen in V0, V1. For a wall V0 is 0.
MACRO locate cell
        LD I, cells
        ADD I, cell
        LD V1, [I]
ENDM

MACRO draw_at cell, sprite
        locate cell
        LD I, sprite
        DRW V0, V1, 3
ENDM

MACRO point_at_mine cell
        LD I, minefield
        ADD I, cell
ENDM

; A shift register that goes through all of 1 to 255. Cxnn would differ from one firmware to another.
MACRO stir
        LD V0, $B8
        SHR random
        SE VF, 0
        XOR random, V0
ENDM

; ---- The title, and the start of a game and of a life

title:  LD random, 1
        LD V1, 13
        LD V2, 1
        REPT 4, letter
        LD I, logo + 9 * letter
        DRW V1, V2, 9
        ADD V1, 10
        ENDR
        say 4, 13, rule_1
        say 4, 20, rule_2
        say 4, 27, rule_3

new_game:
        CALL await_key
        LD V0, 0
        LD V1, 0
        LD V2, 0
        LD I, score
        LD [I], V2
        LD lives, FIRST_LIVES
        LD pace, FIRST_PACE

new_life:
        CLS
        CALL clear_mines
        CALL draw_frame
        CALL draw_panel
        LD mines, 0
        CALL gain_mine
        LD me, MIDDLE
        draw_at me, player
        CALL place_prize
        LD effort, 0
        LD DT, effort
        LD resting, 0
        LD hunter, DUE + 1
        LD waiting, UNBORN
        LD last, UNBORN
        LD V0, SECOND_HUNTER
        SUBN V0, pace
        SE VF, 0
        LD waiting, DUE + 3
        LD V0, THIRD_HUNTER
        SUBN V0, pace
        SE VF, 0
        LD last, DUE + 5

; ---- Your half of a beat

; If its key is down and no wall is in the way, takes a step. The sprite starts `dx, dy` from the new cell.
MACRO try_step key, step, dx, dy, sprite, height
        LD V0, key
        SKP V0
        JP .no
        LD V2, me
        ADD V2, step
        locate V2
        SNE V0, 0
        JP .no
        ADD V0, dx
        ADD V1, dy
        LD I, sprite
        DRW V0, V1, height
        JP stepped
.no:
ENDM

beat:   await_timer
        LD V0, BEAT_FRAMES
        LD DT, V0
        stir
        LD V0, FIRE
        SKNP V0
        CALL lay_mine
        LD V0, resting
        LD resting, 0
        SE V0, 0
        JP hunt
        try_step UP, -ALONG, 0, 0, player_along, 7
        try_step DOWN, ALONG, 0, -4, player_along, 7
        try_step LEFT, -ACROSS, 0, 0, player_across, 3
        try_step RIGHT, ACROSS, -4, 0, player_across, 3
        JP hunt

stepped:
        LD me, V2
        LD resting, 1
        SE me, hunter
        SNE me, waiting
        JP caught
        SNE me, last
        JP caught
        point_at_mine me
        LD V0, [I]
        SE V0, 0
        JP caught
        SNE me, prize
        CALL take_prize

; ---- The hunters' half

; Moves the hunter that is at V0, V1, unless another is in the way.
MACRO pursue step, dx, dy, sprite, height
        LD V2, hunter
        ADD V2, step
        SE V2, waiting
        SNE V2, last
        JP beat
        ADD V0, dx
        ADD V1, dy
        LD I, sprite
        DRW V0, V1, height
        JP pursued
ENDM

hunt:   ADD effort, pace
        SNE VF, 0
        JP beat
        LD V0, hunter
        LD hunter, waiting
        LD waiting, last
        LD last, V0
        LD V0, DUE
        SUBN V0, hunter
        SE VF, 0
        JP off_field
        locate me
        LD V2, V0
        LD V3, V1
        locate hunter
        SNE V0, V2              ; in line with you it comes straight on
        JP .along
        SNE V1, V3
        JP .across
        LD VF, random           ; and otherwise either way
        SHR VF
        SE VF, 0
        JP .along
.across:
        SUB V2, V0
        SE VF, 0
        JP .right
        pursue -ACROSS, -4, 0, hunter_across, 3
.right: pursue ACROSS, 0, 0, hunter_across, 3
.along: SUB V3, V1
        SE VF, 0
        JP .down
        pursue -ALONG, 0, -4, hunter_along, 7
.down:  pursue ALONG, 0, 0, hunter_along, 7

pursued:
        LD hunter, V2
        SNE hunter, me
        JP caught
        point_at_mine hunter
        LD V0, [I]
        SNE V0, 0
        JP beat
        point_at_mine hunter
        LD V0, 0
        LD [I], V0
        beep 10
        draw_at hunter, blast
        CALL score_point
        CALL score_point
        draw_at hunter, debris
        LD hunter, BLOWN_UP
        JP beat

; When its time has come, a hunter enters by the corner that is furthest from you.
off_field:
        SNE hunter, UNBORN
        JP beat
        SNE hunter, DUE
        JP .enter
        ADD hunter, -1
        JP beat
.enter: locate me
        LD V2, 0
        LD V3, 2 + 4 * COLUMNS / 2
        SUB V0, V3
        SNE VF, 0
        ADD V2, (COLUMNS - 1) * ACROSS
        LD V3, 2 + 4 * (ROWS / 2)
        SUB V1, V3
        SNE VF, 0
        ADD V2, (ROWS - 1) * ALONG
        SE V2, waiting
        SNE V2, last
        JP beat
        LD hunter, V2
        draw_at hunter, enemy
        JP beat

; ---- The end of a life, and of a game

caught: beep 30
        locate me
        ADD V0, -1
        ADD V1, -1
        LD V2, V0
        LD V3, 12
.flash: LD I, burst
        DRW V2, V1, 5
        pause 4
        ADD V3, -1
        SE V3, 0
        JP .flash
        ADD lives, -1
        SE lives, 0
        JP new_life

game_over:
        CALL keep_best
        CLS
        CALL draw_frame
        CALL draw_panel
        say 8, 8, ending
        pause 45
        say 12, 18, again
        JP new_game

        INCLUDE "include/lure_routines.asm"
        INCLUDE "include/text.asm"

; ---- Data

strings:
rule_1: DB DIAMOND, " GIVES A MINE", 0
rule_2: DB "SPACE LAYS IT", 0
rule_3: DB CROSS, " HUNTS YOU", 0
record: DB "HI", 0
ending: DB "GAME OVER", 0
again:  DB "ANY KEY", 0

logo:   PIXELS "###.....", "###.....", "###.....", "###.....", "###.....", "###.....", "###.....", "########", "########"
        PIXELS "###...##", "###...##", "###...##", "###...##", "###...##", "###...##", "###...##", "########", ".######."
        PIXELS "#######.", "########", "###...##", "###...##", "#######.", "######..", "###.###.", "###..###", "###...##"
        PIXELS "########", "########", "###.....", "######..", "######..", "###.....", "###.....", "########", "########"

; A figure's first three rows are also the figure at rest.
player:
player_along:   PIXELS "###", "###", "###", "...", "###", "###", "###"
player_across:  PIXELS "###.###", "###.###", "###.###"
enemy:
hunter_along:   PIXELS "#.#", ".#.", "#.#", "...", "#.#", ".#.", "#.#"
hunter_across:  PIXELS "#.#.#.#", ".#...#.", "#.#.#.#"
gem:            PIXELS ".#.", "###", ".#."
mine:           PIXELS "...", ".#.", "..."
blast:          PIXELS ".#.", "#.#", ".#."      ; turns a hunter on a mine into a ring
debris:         PIXELS "###", "#.#", "###"      ; and puts that ring out
burst:          PIXELS "#.#.#", ".###.", "#####", ".###.", "#.#.#"
edge:           PIXELS "#######"
side:           DS 15, $80

cells:  REPT 256 / ACROSS, n
.column = n % (ALONG / ACROSS)
.row = n / (ALONG / ACROSS)
        IF .column < COLUMNS && .row < ROWS
        DB 2 + 4 * .column, 2 + 4 * .row
        ELSE
        DB 0, 0
        ENDIF
        ENDR

score:  DB 0, 0, 0              ; a digit in each byte
best:   DB 0, 0, 0
minefield:
        DS 256                  ; 1 for a cell with a mine
