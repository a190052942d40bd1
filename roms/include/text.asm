; Text in a font of 3 x 5 pixels: digits, capitals and three marks.

; The marks take the places of punctuation, between the digits and the letters.
TICK    = ':'
CROSS   = ';'
DIAMOND = '<'

; Prints the string at V3 bytes past `strings`, up to its zero, from V1, V2 on.
print:  LD I, strings
        ADD I, V3
        LD V0, [I]
        SNE V0, 0
        RET
        CALL put
        ADD V3, 1
        JP print

; Draws the digit in V0 at V1, V2, and moves V1 on.
put_digit:
        ADD V0, '0'
; Draws the character in V0 likewise.
put:    LD I, font - 5 * '0'
        REPT 5
        ADD I, V0
        ENDR
        SE V0, ' '
        DRW V1, V2, 5
        ADD V1, 4
        RET

font:
        PIXELS "###", "#.#", "#.#", "#.#", "###"    ; 0
        PIXELS ".#.", "##.", ".#.", ".#.", "###"    ; 1
        PIXELS "###", "..#", "###", "#..", "###"    ; 2
        PIXELS "###", "..#", ".##", "..#", "###"    ; 3
        PIXELS "#.#", "#.#", "###", "..#", "..#"    ; 4
        PIXELS "###", "#..", "###", "..#", "###"    ; 5
        PIXELS "###", "#..", "###", "#.#", "###"    ; 6
        PIXELS "###", "..#", "..#", ".#.", ".#."    ; 7
        PIXELS "###", "#.#", "###", "#.#", "###"    ; 8
        PIXELS "###", "#.#", "###", "..#", "###"    ; 9
        PIXELS "...", "..#", "#.#", ".#.", "..."    ; tick
        PIXELS "...", "#.#", ".#.", "#.#", "..."    ; cross
        PIXELS "...", ".#.", "###", ".#.", "..."    ; diamond
        DS 5 * ('A' - DIAMOND - 1)
        PIXELS ".#.", "#.#", "###", "#.#", "#.#"    ; A
        PIXELS "##.", "#.#", "##.", "#.#", "##."    ; B
        PIXELS ".##", "#..", "#..", "#..", ".##"    ; C
        PIXELS "##.", "#.#", "#.#", "#.#", "##."    ; D
        PIXELS "###", "#..", "##.", "#..", "###"    ; E
        PIXELS "###", "#..", "##.", "#..", "#.."    ; F
        PIXELS ".##", "#..", "#.#", "#.#", ".##"    ; G
        PIXELS "#.#", "#.#", "###", "#.#", "#.#"    ; H
        PIXELS "###", ".#.", ".#.", ".#.", "###"    ; I
        PIXELS "..#", "..#", "..#", "#.#", ".#."    ; J
        PIXELS "#.#", "#.#", "##.", "#.#", "#.#"    ; K
        PIXELS "#..", "#..", "#..", "#..", "###"    ; L
        PIXELS "#.#", "###", "###", "#.#", "#.#"    ; M
        PIXELS "##.", "#.#", "#.#", "#.#", "#.#"    ; N
        PIXELS ".#.", "#.#", "#.#", "#.#", ".#."    ; O
        PIXELS "##.", "#.#", "##.", "#..", "#.."    ; P
        PIXELS ".#.", "#.#", "#.#", "##.", ".##"    ; Q
        PIXELS "##.", "#.#", "##.", "#.#", "#.#"    ; R
        PIXELS ".##", "#..", ".#.", "..#", "##."    ; S
        PIXELS "###", ".#.", ".#.", ".#.", ".#."    ; T
        PIXELS "#.#", "#.#", "#.#", "#.#", "###"    ; U
        PIXELS "#.#", "#.#", "#.#", "#.#", ".#."    ; V
        PIXELS "#.#", "#.#", "###", "###", "#.#"    ; W
        PIXELS "#.#", "#.#", ".#.", "#.#", "#.#"    ; X
        PIXELS "#.#", "#.#", ".#.", ".#.", ".#."    ; Y
        PIXELS "###", "..#", ".#.", "#..", "###"    ; Z
        ALIGN 2
