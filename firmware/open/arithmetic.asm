; 8xyn and Cxnn.

; 8xy0 takes 80 cycles and the others 112.
op_8xyn:
        LDA pc
        ANI $0F
        BZ copy                 ; 62
        SHL
        SHL
        ADI LOW (operations - 4) ; this never carries, so the logic operations clear VF
        PLO routine             ; 70

; Four bytes for each last digit from 1 to F. Each leaves the result in D and the flag in DF.
operations:
        LDN py                  ; 1: VX |= VY
        OR
        BR result
        LDN py                  ; 2: VX &= VY
        AND
        BR result
        LDN py                  ; 3: VX ^= VY
        XOR
        BR result
        LDN py                  ; 4: VX += VY
        ADD
        BR result
        LDN py                  ; 5: VX -= VY
        SD
        BR result
        LDN py                  ; 6: VX = VY >> 1
        SHR
        BR result
        LDN py                  ; 7: VX = VY - VX
        SM
        BR result
        DS 6 * 4, $D4           ; 8 to D are undefined, and do nothing: SEP fetcher
        LDN py                  ; E: VX = VY << 1
        SHL
        BR result
        SEP fetcher             ; F is undefined

result: STR px                  ; 78
        LDI VAR_F               ; VF is written last, so the flag wins when X is F
        PLO px
        LDI 0
        SHLC
        STR px                  ; 88
        PAD 20
        SEP fetcher

copy:   LDN py
        STR px
        PAD 10
        SEP fetcher

; VX = a random byte AND nn, 104 cycles.
;
; The seed's low byte counts calls and frames, as on a VIP. Its high byte gathers the scrambled counts,
; whose sum over a lap is odd with the carry, so the seed passes through all 65536 values.
op_cxnn:
        LDI HIGH scramble
        PHI RC
        SEX RC
        INC seed
        GLO seed
        PLO RC
        GHI seed
        ADD
        PHI seed
        PLO RC
        GLO seed
        XOR
        PLO RC
        LDA pc
        AND
        STR px                  ; 88
        PAD 12
        SEP fetcher

        UNUSED $8400

; A permutation of the bytes: each step, an odd multiplier or a shifted XOR, can be undone.
scramble:
        REPT 256, byte
.a = (byte * 157 + 59) & $FF
.b = ((.a ^ .a >> 4) * 107) & $FF
.c = ((.b ^ .b >> 3) * 213) & $FF
        DB .c ^ .c >> 4
        ENDR
