; The open boot ROM: 2K at 8000.
;
; | Page  | Holds                                  | File                    |
; |-------|----------------------------------------|-------------------------|
; | 80    | what runs after reset                  | this one                |
; | 81    | the font, the interrupt, the key wait  | font.asm, services.asm  |
; | 82    | the vectors, and the short opcodes     | opcodes.asm             |
; | 83    | 8xyn and Cxnn                          | arithmetic.asm          |
; | 84    | the table that Cxnn scrambles with     | arithmetic.asm          |
; | 85    | Dxyn                                   | draw.asm                |
; | 86-87 | Fxnn, and its table                    | group_f.asm             |

        INCLUDE "common.asm"

; Reset leaves X = P = 0 and R0 = 0000, with the ROM answering at every address.
;
; The program at 0000 is entered after 44 cycles, and 20 more for each 1K short of 4K, with
; X = P = 0, D = 0, R1 at the last byte of RAM, R2 = 8028 and key C latched. There is no monitor, so
; holding C changes nothing.
        ORG $8000
        OUT 2
        DB $C
        POINT R2, in_rom
        SEP R2

        ORG $800A
in_rom: OUT 4                   ; releases the reset latch, so that RAM answers
        LDI $FF
        PLO R1
        LDI $0F
.probe: PHI R1
        LDI $AA
        STR R1
        LDN R1
        XRI $AA
        BZ .found
        GHI R1
        SMI 4
        PAD 2
        BR .probe
.found: SEX R0
        PHI R0
        PLO R0
        PAD 4
        SEP R0
        ASSERT $ == $8028

        UNUSED FONT
        INCLUDE "font.asm"
        INCLUDE "services.asm"
        UNUSED VECTORS
        INCLUDE "opcodes.asm"
        UNUSED $8300
        INCLUDE "arithmetic.asm"
        INCLUDE "draw.asm"
        UNUSED $8600
        INCLUDE "group_f.asm"
        ASSERT $ == $8800
