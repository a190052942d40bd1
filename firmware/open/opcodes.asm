; The routines for the short opcodes.
;
; Each is entered at cycle 56 (see chip8.asm), is padded to the VIP's cost, and ends with SEP fetcher,
; 4 cycles before the next instruction starts. A number at the start of a comment is the cycle reached.

        ASSERT $ == VECTORS
        DW 0,       op_1nnn, op_2nnn, op_3xnn, op_4xnn, op_5xy0, op_6xnn, op_7xnn
        DW op_8xyn, op_9xy0, op_annn, op_bnnn, op_cxnn, op_dxyn, op_exnn, op_fxnn

; D = the top digit of nnn.
        MACRO GET_PAGE
        GLO RF
        ANI $0F
        ENDM

; Jump, 80 cycles.
op_1nnn:
        LDN pc
        PLO pc
        GET_PAGE
        PHI pc
        PAD 10
        SEP fetcher

; Call, 94 cycles. The stack has no limit.
op_2nnn:
        LDA pc
        PLO RC
        GLO pc
        DEC sp
        STR sp
        GHI pc
        DEC sp
        STR sp
        GLO RC
        PLO pc
        GET_PAGE
        PHI pc
        PAD 8
        SEP fetcher

; A skip that is taken costs 4 cycles more.
skip:   INC pc
        INC pc
        SEP fetcher

; Skip if VX = nn, 78 cycles.
op_3xnn:
        LDA pc
        XOR
        PAD 12
        BZ skip
        SEP fetcher

; Skip unless VX = nn, 78 cycles.
op_4xnn:
        LDA pc
        XOR
        PAD 12
        BNZ skip
        SEP fetcher

; Skip if VX = VY, 82 cycles. The last digit is ignored.
op_5xy0:
        INC pc
        LDN py
        XOR
        PAD 14
        BZ skip
        SEP fetcher

; Skip unless VX = VY, 82 cycles. The last digit is ignored.
op_9xy0:
        INC pc
        LDN py
        XOR
        PAD 14
        BNZ skip
        SEP fetcher

; VX = nn, 74 cycles.
op_6xnn:
        LDA pc
        STR px
        PAD 10
        SEP fetcher

; VX += nn, 78 cycles.
op_7xnn:
        LDA pc
        ADD
        STR px
        PAD 12
        SEP fetcher

; I = nnn, 80 cycles.
op_annn:
        LDA pc
        PLO index
        GET_PAGE
        PHI index
        PAD 10
        SEP fetcher

; Jump to nnn + V0, 90 cycles, and 2 more into the next page.
op_bnnn:
        LDI VAR_0
        PLO py
        SEX py
        LDN pc
        ADD
        PLO pc
        GET_PAGE
        BNF .page
        ADI 1
.page:  PHI pc
        PAD 10
        SEP fetcher

; Ex9E and ExA1: skip if key VX is down, or up. 82 cycles, and the key is read in cycle 77.
op_exnn:
        OUT 2
        DEC px
        LDA pc
        XRI $9E
        BZ .if_down             ; 66
        XRI $9E ^ $A1
        BNZ .done               ; an undefined one does nothing
        PAD 6
        BN3 skip
.done:  SEP fetcher
.if_down:
        PAD 10
        B3 skip
        SEP fetcher
