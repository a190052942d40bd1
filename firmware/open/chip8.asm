; The open CHIP-8 interpreter: the 512 bytes that are loaded into RAM.
;
; Here are the start-up, the fetch loop and the three machine-code routines that programs call by
; address. The routines for opcodes 1nnn to Fxnn are in the ROM, where there is room to pad them.
;
; A number at the start of a comment is the machine cycles since the CHIP-8 instruction started.

        INCLUDE "common.asm"

; Start-up takes 40 cycles. It comes from the ROM with P = 0, and the last page of RAM in R1.1.
; The timers, the seed, I and the variables keep whatever they hold.
        ORG 0
        GHI R1                  ; 91: some programs read this byte to learn that they are on a VIP
        PHI screen
        SMI 1
        PHI px
        PHI sp
        POINT pc, prologue
        LDI STACK_TOP
        PLO sp
        POINT handler, INTERRUPT
        LDI LOW fetch
        PLO fetcher
        GHI R0
        PHI fetcher
        SEP fetcher

; A routine is entered at cycle 56, with X = px and with pc at the opcode's second byte.
; Its SEP and the branch back here take 4 more.
        ASSERT $ == FETCH_LOOP
fetch:  LDA pc
        PLO RF
        ANI $F0
        BZ machine_code         ; 8
        SHR
        SHR
        SHR
        PLO RC
        LDI HIGH VECTORS
        PHI RC
        LDA RC
        PHI routine
        LDN RC
        PLO routine             ; 28
        GLO RF
        ORI VAR_0
        PLO px
        GHI px
        PHI py
        LDN pc
        SHR
        SHR
        SHR
        SHR
        ORI VAR_0
        PLO py                  ; 52
        SEX px
        SEP routine             ; 56
        BR fetch

        UNUSED $0041

; Machine code finds R4 = 0042, as it does on a VIP.
call:   SEP routine             ; 38
        BR fetch

        UNUSED $004B

; 004B, 48 cycles.
display_on:
        DEC sp                  ; INP stores a byte, which must not land on a return address
        INP 1
        INC sp
        SEP fetcher

; 0nnn. The routine is entered at cycle 38 with X = 2, D = nn, DF = 0 and RC.1 = 0. The low bytes of
; px and py stay as the instruction before left them, which programs use to pass variables.
machine_code:
        SEX sp
        GHI px
        PHI py
        GHI fetcher
        PHI RC
        SHR
        GLO RF
        PHI routine
        LDA pc
        PLO routine
        PAD 6
        BR call

        UNUSED $00E0

; 00E0, 3118 cycles: 12 for each byte, from the bottom of the screen up.
clear:  LDI $FF
        PLO RF
        GHI screen
        PHI RF
.byte:  GHI fetcher             ; zero
        STR RF
        GLO RF
        BZ return.done
        DEC RF
        BR .byte

; 00EE, 50 cycles.
        ORG $00EE
return: LDA sp
        PHI pc
        LDA sp
        PLO pc
.done:  SEP fetcher

        UNUSED $01FC

; Two CHIP-8 instructions lead into the program at 0200.
prologue:
        DW clear, display_on
