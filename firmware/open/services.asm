; The two routines that any program may use: the display interrupt and the key wait.

; The handler leaves from just above its entry, so that R1 is ready for the next frame.
quiet:  REQ
leave:  LDXA
        RET

; Shows the screen page with each row four times, and counts the timers down. From the acknowledge
; cycle it takes 1832 cycles, 8 more if the delay timer runs and 4 more if the sound timer does.
; It keeps DF, so nothing here may add or shift.
        ASSERT $ == INTERRUPT
on_interrupt:
        NOP                     ; 3 cycles, which with the acknowledge cycle puts the CPU back in step
        INC seed
        DEC sp
        SAV
        DEC sp
        STR sp
        LDI 0
        PLO dma
        GHI screen
        PHI dma
        PAD 4

; The first line is fetched 29 cycles in, and three instructions fit between one line and the next.
; Each PAD is the last of its three, so the picture holds even if the interrupt came a little late.
.row:   GLO dma
        PAD 2
        REPT 3
        DEC dma                 ; the last row has carried into the next page
        PLO dma
        PAD 2
        ENDR
        BN1 .row                ; EF1 comes on for the last four lines

        GHI timers
        BZ .sound
        PLO screen              ; DEC leaves DF alone, and RB.0 is spare
        DEC screen
        GLO screen
        PHI timers
.sound: GLO timers
        BZ quiet
        SEQ
        DEC timers
        BR leave

        UNUSED WAIT_KEY - 1

; Waits for a key to go down and up, with a beep. Call it from P = 3 by SEP RC, with interrupts
; running. The key comes back in D and at M(R2), with X = 2 and RC ready for another call.
key_done:
        SEP routine
on_wait_key:
        SEX sp
        GHI RC                  ; 81, so the scan goes 0, F, E and on down
        PLO RF
.scan:  DEC RF                  ; 16 cycles a key
        GLO RF
        ANI $0F
        STR sp
        OUT 2
        DEC sp
        PAD 2
        BN3 .scan

        LDI 4                   ; the key bounces, so it is not looked at for four frames
        PLO timers
.bounce:
        GLO timers
        BNZ .bounce

.held:  LDI 4                   ; the tone outlasts the key by four frames more
        PLO timers
.tone:  B3 .held
        PAD 2
        BQ .tone

        GLO RF                  ; an interrupt just after OUT would have overwritten the copy at M(R2)
        ANI $0F
        STR sp
        BR key_done
