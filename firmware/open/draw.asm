; Dxyn, in three parts.
;
; | Part                                | Cycles                                                        |
; |-------------------------------------|---------------------------------------------------------------|
; | shift the sprite into the work area | 134 from the start, and 46 + 20 (VX & 7) for each row         |
; | wait for the display interrupt      | the rest of the frame                                         |
; | XOR it into the screen              | 28, and for each row 34, 16 more left of column 56, and 4 for |
; |                                     | each byte that collides; 4 fewer if it reaches the last row   |
;
; So the picture never shows half a sprite. RF.0 counts rows, and py walks the work area.

op_dxyn:
        LDN px                  ; RE.1 = 8 (VY & 31) + (VX & 63) / 8, the first byte's place in the screen
        ANI $38
        SHR
        SHR
        SHR
        DEC sp
        STR sp
        SEX sp
        LDN py
        SHL
        SHL
        SHL
        OR
        INC sp
        PHI RE                  ; 86

        GHI index               ; RC reads the sprite, so that I stays as it is
        PHI RC
        GLO index
        PLO RC
        LDI WORK_AREA
        PLO py
        LDN pc
        ANI $0F
        PLO RF
        BZ .wait                ; 106

.shift_row:
        LDA RC                  ; RD holds the row's two bytes
        PHI RD
        LDI 0
        PLO RD
        LDN px
        ANI 7
        BZ .shifted
.shift: SMI 1                   ; 20 cycles a bit
        PLO RE
        GHI RD
        SHR
        PHI RD
        GLO RD
        SHRC
        PLO RD
        GLO RE
        BNZ .shift
.shifted:
        GHI RD
        STR py
        INC py
        GLO RD
        STR py
        INC py
        PAD 14
        DEC RF
        GLO RF
        BNZ .shift_row

.wait:  GHI screen              ; RC now walks the screen
        PHI RC
        GHI RE
        PLO RC
        SEX RC
        ORI $F8                 ; RD.0 = 0 in the last column, where the second byte is clipped
        XRI $FF
        PLO RD
        LDI WORK_AREA
        PLO py
        LDI 0                   ; RE.0 = the collision flag
        PLO RE
        PAD 2
        IDL                     ; 134

        LDA pc
        ANI $0F
        PLO RF
        BZ .done

; XORs the work area's byte into the screen's: 12 cycles, or 16 if they collide.
        MACRO PAINT
        LDN py
        AND
        BZ .clear
        LDI 1
        PLO RE
.clear: LDN py
        XOR
        STR RC
        ENDM

.paint_row:
        PAINT
        INC py
        GLO RD
        BZ .next_row
        INC RC
        PAINT
        DEC RC
.next_row:
        INC py
        DEC RF
        GLO RC
        ADI 8
        PLO RC
        BDF .done               ; the rows below the screen are clipped
        GLO RF
        BNZ .paint_row

.done:  LDI VAR_F
        PLO px
        GLO RE
        STR px
        PLO py                  ; a VIP leaves the flag there too
        PAD 6
        SEP fetcher
