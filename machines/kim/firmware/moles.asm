; Moles. One comes up under a digit, and fades as it goes down again: hit it with that digit's key, 1 to 6.
; Each hit makes the next mole quicker. Any key starts the game, three misses end it, and GO starts another.

            include "kim.inc"

HOLE        = $08               ; segments
MOLE        = $5C
SQUASHED    = $48
FIRST_PACE  = 30                ; how fast a mole fades, in 16ths of a level a frame
TURF        = 10                ; the level of an empty hole

            org $0200
            lda #1
            sta SPEAKER_DDR
            ldy #6
            jsr write
wait        jsr refresh
            jsr new_key
            cmp #NO_KEY
            beq wait
new_game    lda #0
            sta waiting
            sta score
            lda #3
            sta lives
            lda #FIRST_PACE
            sta pace

next_mole   jsr dig_holes
            jsr random
            and #31
            adc #25
            jsr hold
            jsr new_key         ; a key that is down already hits nothing
choose      jsr random
            and #7
            cmp #6
            bcs choose
            sta hole
            tax
            lda #MOLE
            sta segments,x
            lda #250
            sta levels,x

watch       jsr refresh
            jsr new_key
            tay
            dey
            cpy hole
            beq hit
            cpy #6
            bcc miss
            lda fraction        ; no key for a hole: the mole sinks
            and #15
            clc
            adc pace
            sta fraction
            lsr
            lsr
            lsr
            lsr
            eor #$FF
            ldx hole
            sec
            adc levels,x
            sta levels,x
            bcs watch

miss        jsr dig_holes
            ldx #3
            lda #$40            ; a bar for each life that is left
            dec lives
show_life   cpx lives
            bcs no_life
            sta segments,x
            asl levels,x
            asl levels,x
no_life     dex
            bpl show_life
            ldy #255
            jsr beep
            lda #60
            jsr hold
            lda lives
            bne next_mole

            ldy #0
            jsr write
            lda score
            lsr
            lsr
            lsr
            lsr
            tax
            lda TABLE,x
            sta segments+4
            lda score
            and #$0F
            tax
            lda TABLE,x
            sta segments+5
            lda #NORMAL
            jsr level_all
game_over   jsr refresh
            jsr new_key
            cmp #KEY_GO
            bne game_over
            jmp new_game

hit         lda #SQUASHED
            sta segments,y
            lda pace
            clc
            adc #3
            cmp #240
            bcs count_hit
            sta pace
count_hit   sed
            lda score
            cmp #$99
            bcs counted
            adc #1
            sta score
counted     cld
            ldy #70
            jsr beep
            lda #25
            jsr hold
            jmp next_mole

dig_holes   ldx #5
            lda #HOLE
dig         sta segments,x
            dex
            bpl dig
            lda #TURF
            jmp level_all

; The key that has just gone down, in A; or NO_KEY.
new_key     jsr KEYIN
            jsr GETKEY
            cmp last_key
            sta last_key
            bne fresh
            lda #NO_KEY
fresh       inc luck+1          ; a player's timing is the best source of chance
            rts

random      ldx #8              ; steps of a 16-bit shift register
shuffle     asl luck
            rol luck+1
            lda luck
            bcs shuffled
            eor #$2D
            sta luck
shuffled    dex
            bne shuffle
            lda luck+1
            rts

; Thirty cycles of a tone whose half period is 5 cycles times Y.
beep        ldx #60
half_cycle  inc SPEAKER
            tya
pause       dey
            bne pause
            tay
            dex
            bne half_cycle
            rts

waiting     db 1                ; for the player's first key
score       db 0                ; in decimal
lives       db 0
pace        db 0
fraction    db 0
hole        db 0
last_key    db NO_KEY
luck        dw $6502
text        db "END   PLAY  "

            include "letters.inc"
            include "refresh.inc"
