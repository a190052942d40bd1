; Fxnn. A table by nn gives the routine's address in this page, and it is entered at cycle 68.

op_fxnn:
        LDI HIGH group_f
        PHI RC
        LDA pc
        PLO RC
        LDN RC
        PLO routine             ; 68

undefined:
        SEP fetcher

; An interrupt may fall inside these three, so the moment at which they touch a timer is part of the result.

; VX = the delay timer, 78 cycles.
op_fx07:
        PAD 2
        GHI timers              ; 72
        STR px
        SEP fetcher

; The delay timer = VX, 78 cycles.
op_fx15:
        PAD 2
        LDN px
        PHI timers              ; 74
        SEP fetcher

; The sound timer = VX, 78 cycles.
op_fx18:
        PAD 2
        LDN px
        PLO timers              ; 74
        SEP fetcher

; VX = the next key to be pressed and released.
op_fx0a:
        POINT RC, WAIT_KEY
        DEC sp
        PAD 2
        SEP RC                  ; 82
        STR px
        INC sp
        SEP fetcher

; I += VX, 84 cycles, and 6 more into the next page. VF is left alone.
op_fx1e:
        GLO index
        ADD
        PLO index
        PAD 4
        BNF .done
        GHI index
        ADI 1
        PHI index
.done:  SEP fetcher

; I = the glyph for the low digit of VX, 88 cycles.
op_fx29:
        LDN px
        ANI $0F
        PLO index
        LDI HIGH FONT
        PHI index
        LDN index
        PLO index
        PAD 2
        SEP fetcher

; Takes a weight from RE.0 as often as it goes, and counts at I: 18 cycles, and 16 for each time.
        MACRO DIGIT weight
        PAD 6
        LDI 0
        STR index
.again: GLO RE
        SMI weight
        BNF .counted
        PLO RE
        LDN index
        ADI 1
        STR index
        BR .again
.counted:
        INC index
        ENDM

; The decimal digits of VX go to I, I+1 and I+2. 152 cycles, and 16 times the sum of the digits.
; I may point into the screen, so here and in Fx55 each byte is written in the cycle that a VIP writes it.
op_fx33:
        LDN px
        PLO RE
        PAD 10
        DIGIT 100
        DIGIT 10
        DIGIT 1
        DEC index
        DEC index
        DEC index
        PAD 6
        SEP fetcher

; Points py at V0, and counts X + 1 variables into RC.0, in 12 cycles.
        MACRO FROM_V0
        LDI VAR_0
        PLO py
        GLO RF
        ANI $0F
        PLO RC
        INC RC
        ENDM

; Stores V0 to VX at I, which moves past them. 86 cycles, and 14 for each.
op_fx55:
        FROM_V0
.next:  LDA py
        STR index
        INC index
        PAD 2
        DEC RC
        GLO RC
        BNZ .next
        PAD 2
        SEP fetcher

; Loads V0 to VX from I, which moves past them. 86 cycles, and 14 for each.
op_fx65:
        FROM_V0
.next:  LDA index
        STR py
        INC py
        PAD 2
        DEC RC
        GLO RC
        BNZ .next
        PAD 2
        SEP fetcher

        UNUSED $8700

; The table's entry for one nn, after those of the undefined ones below it.
        MACRO ENTRY code, target
        DS group_f + code - $, LOW undefined
        DB LOW target
        ENDM

group_f:
        ENTRY $07, op_fx07
        ENTRY $0A, op_fx0a
        ENTRY $15, op_fx15
        ENTRY $18, op_fx18
        ENTRY $1E, op_fx1e
        ENTRY $29, op_fx29
        ENTRY $33, op_fx33
        ENTRY $55, op_fx55
        ENTRY $65, op_fx65
        ENTRY $FF, undefined
